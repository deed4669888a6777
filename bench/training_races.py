"""Races of training, on a default session and with no environment variable."""

import time

from builds import HERE, java
from track import Row, Track, figures_of, output_of


def updates(track: Track) -> None:
    for work, name in (("2d", "64^2 x 8"), ("3d", "32^3 x 2"), ("unet", "64^2 x 8, U-Net")):
        ours = figures_of(*java("TrainingSpeed"), work)
        theirs = track.notes[f"update {work}"] = track.peer("jax_cfd_training.py", work)
        # The peer has two tries, with its two solvers, so Solenoid has one before and one after.
        ours["ms"] = min(ours["ms"], figures_of(*java("TrainingSpeed"), work)["ms"])
        check = f"{ours['weights']:,} and {theirs['weights']:,} weights"
        track.add(Row(f"an update, {name}", "JAX-CFD", ours["ms"], theirs["ms"], check))


def convolutions(track: Track) -> None:
    """The time for a million flops, against that at the peak."""
    for channels, found in figures_of(*java("TrainingSpeed"), "convolutions").items():
        least = 1e12 / found["peak"]
        for way in ("forward", "backward"):
            work, check = (
                f"a Mflop of convolution, {channels} channels, {way}",
                f"{found['peak'] / 1e9:.0f} Gflop/s",
            )
            track.add(Row(work, "the FMA peak", least / found[way], least, check, "us"))


def stream(track: Track) -> None:
    found = figures_of(*java("TrainingSpeed"), "stream")
    apart, check = (
        found["making"] + found["training"],
        f"{found['making']:.1f} s and {found['training']:.1f} s",
    )
    track.add(Row("making data while training", "in turn", found["together"], apart, check, "s"))


def corrected_step(track: Track) -> None:
    found = figures_of(
        HERE / "solenoid", "evaluate", "wake-corrector", "--json", "--out", track.scratch / "wake"
    )
    check = f"{found['coarse_ms']:.2f} ms without the network"
    track.add(
        Row(
            "a corrected wake step",
            "the fine one",
            found["corrected_ms"],
            found["fine_ms"],
            check,
        )
    )


def wake_training(track: Track) -> None:
    launcher, folder = HERE / "solenoid", track.scratch / "trained"
    output_of(launcher, "--version")
    began = time.perf_counter()
    output_of(launcher, "train", "wake-corrector", "--out", folder)
    seconds = time.perf_counter() - began
    score = figures_of(
        launcher,
        "evaluate",
        "wake-corrector",
        "--json",
        "--model",
        folder,
        "--out",
        folder / "score",
    )
    track.add(Row.alone("train wake-corrector", seconds, f"error {score['error']:.4f}", "s"))


def kolmogorov(track: Track) -> None:
    """The learned solver beside the plain ones, and beside the strongest baseline."""
    folder = track.scratch / "kolmogorov"
    ours = figures_of(HERE / "solenoid", "evaluate", "kolmogorov", "--json", "--out", folder)
    theirs = track.peer("jax_cfd_spectral.py", folder / "reference.npz")["spectral"]
    track.notes["kolmogorov"] = {**ours, "spectral": theirs}
    check = f"as accurate as a grid {ours['resolution_gain']:.1f} times finer"
    equal = ours["speedup"] * ours["learned_ms"]
    track.add(Row("learned turbulence, a unit of time", "plain", ours["learned_ms"], equal, check))


RACES = (kolmogorov, updates, convolutions, stream, corrected_step, wake_training)
