"""Measures Solenoid beside its peers, and writes race.md, race.json and the charts."""

import argparse
import json
import shutil
import statistics
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

import numpy as np
import scene_races
import training_races
from charts import draw_learned, draw_ratios, draw_roofline
from timing import milliseconds
from track import BENCH, LAUNCHER, Figures, Row, Track, figures_of, output_of


def plume_of(dims: int) -> str:
    return "plume" if dims == 2 else "plume-3d"


def against_mantaflow(track: Track, work: str, ours: Figures, cell: float, *driver: object) -> None:
    """`cell` brings Solenoid's energy to mantaflow's units."""
    if track.mantaflow:
        theirs = figures_of(track.mantaflow, *driver)
        share = theirs["kinetic_energy"] / (ours["kinetic_energy"] * cell)
        track.add(Row(work, "mantaflow", ours["ms"], theirs["ms"], f"energy {share:.3f} of ours"))


def steps(track: Track) -> None:
    """Steps 20 to 59 of the benchmark scenes."""
    bandwidth = track.solenoid("plume", "triad")["bytes_a_second"]
    square = np.ones((2048, 2048), np.float32)
    track.notes["roof"] = {
        "bytes": bandwidth,
        "flops": 2e3 * 2048**3 / milliseconds(lambda: square @ square),
    }
    for n, dims in ((256, 2), (64, 3), (128, 3)):
        work = f"plume {n}^{dims}"
        ours = track.notes[work] = track.solenoid(
            plume_of(dims), "steps", [n] * dims, skip=20, steps=40, repeats=3
        )
        bound = 1e3 * (278 if dims == 2 else 371) * 4 * n**dims / bandwidth
        track.add(Row(work, "Kim's bound", ours["ms"], bound, f"{bandwidth / 1e9:.0f} GB/s"))
        cell = (n / (256 if dims == 2 else 64)) ** (dims + 2)
        against_mantaflow(track, work, ours, cell, BENCH / "mantaflow_plume.py", n, dims)
    ours = track.notes["dam-break"] = track.solenoid(
        "dam-break", "steps", skip=20, steps=40, repeats=3
    )
    against_mantaflow(track, "dam-break", ours, 1, BENCH / "mantaflow_dam_break.py")


def phiflow(track: Track) -> None:
    for n, dims, batch in ((64, 2, 32), (256, 2, 1), (64, 3, 1)):
        for way in ("forward", "gradient"):
            ours = track.solenoid(
                plume_of(dims), way, [n] * dims, skip=20, steps=32, batch=batch, repeats=3
            )
            theirs = track.peer("phiflow_plume.py", way, 32, batch)
            work = f"plume {n}^{dims}{f' x {batch}' * (batch > 1)}, {way}"
            track.add(
                Row(
                    work,
                    "PhiFlow",
                    ours["ms"],
                    theirs["ms"],
                    f"differs by {theirs['difference']:.0%}",
                )
            )


def jax_cfd(track: Track) -> None:
    for n in (128, 512):
        for way in ("forward", "gradient"):
            ours = track.solenoid(BENCH / "scenes/turbulence.yaml", way, [n, n])
            work = f"turbulence {n}^2, {way}"
            # The backward pass may keep every stage, or compute each step again. The faster one counts.
            tried = [
                track.peer("jax_cfd_turbulence.py", way, 100, 0.25, 0.02, *choice)
                for choice in ([[]] if way == "forward" else [[], ["checkpoint"]])
            ]
            theirs = min(tried, key=lambda figures: figures["ms"])
            track.notes[work] = {**ours, "jax_cfd": tried}
            track.add(
                Row(
                    work,
                    "JAX-CFD",
                    ours["ms"],
                    theirs["ms"],
                    f"differs by {theirs['difference']:.0e}",
                )
            )
        track.add(
            Row(f"{work}: peak memory", "JAX-CFD", ours["peak_mb"], theirs["peak_mb"], unit="MB")
        )


def solve(track: Track) -> None:
    ours = track.solenoid("plume-3d", "solve", [128] * 3, skip=20)
    theirs = track.notes["solvers"] = track.peer("scipy_solve.py")
    check = f"residuals {theirs['our_residual']:.0e} and {theirs['residual']:.0e}"
    track.add(
        Row("pressure at 128^3, with set-up", theirs["solver"], ours["ms"], theirs["ms"], check)
    )


def scaling(track: Track) -> None:
    def large(n: int, **options: int) -> float:
        return float(
            track.solenoid("plume-3d", "steps", [n] * 3, skip=20, steps=10, **options)["ms"]
        )

    def many(**options: int) -> float:
        return float(
            track.solenoid(
                "plume", "forward", [64, 64], skip=20, steps=32, batch=32, repeats=15, **options
            )["ms"]
        )

    track.add(
        Row(
            "plume 128^3, two threads",
            "one thread",
            large(128, threads=2, repeats=3),
            large(128, threads=1, repeats=3),
        )
    )
    track.add(Row("plume 64^2 x 32, two threads", "one thread", many(threads=2), many(threads=1)))
    each = [1e6 * large(n, repeats=repeats) / n**3 for n, repeats in ((256, 1), (64, 5))]
    track.add(Row("time a cell at 256^3", "64^3", each[0], each[1], unit="ns"))


def start(track: Track) -> None:
    """From the command to the end of a process that writes one frame."""

    def once() -> float:
        began = time.perf_counter()
        output_of(
            LAUNCHER,
            "run",
            "plume",
            "--steps",
            10,
            "--no-preview",
            "--out",
            track.scratch / "start",
        )
        return time.perf_counter() - began

    track.add(Row.alone("first frame", statistics.median(once() for _ in range(3)), unit="s"))


def near_cells(track: Track) -> None:
    """The share of the traces, and of their vectors of eight, that end within a cell of their start."""
    folder = track.scratch / "jets"
    output_of(LAUNCHER, "run", "eight-jets", "--no-preview", "--every", 14, "--out", folder)
    near = []
    for file in sorted(folder.glob("frame_*.npz")):
        u, v = (np.load(file)[name] for name in "uv")
        near.append((abs(u[:, 1:] + u[:, :-1]) < 2) & (abs(v[1:] + v[:-1]) < 2))
    track.notes["near"] = {
        "traces": float(np.mean(near)),
        "vectors": float(np.reshape(near, (-1, 8)).all(axis=1).mean()),
    }
    shutil.rmtree(folder)


PEER_RACES = (steps, jax_cfd, solve, scaling, start, near_cells, phiflow)
RACES = {race.__name__: race for race in (*PEER_RACES, *scene_races.RACES, *training_races.RACES)}


def table(track: Track) -> str:
    lines = ["| work | against | Solenoid | other | ratio | check |", "|---" * 6 + "|"]
    for row in track.rows:
        figures = [
            "" if value is None else f"{float(f'{value:.3g}'):,g} {row.unit}"
            for value in (row.ours, row.theirs)
        ]
        ratio = "" if row.ratio is None else f"{row.ratio:.3g}"
        lines.append(f"| {' | '.join([row.work, row.other, *figures, ratio, row.check])} |")
    if near := track.notes.get("near"):
        lines.append(
            f"\nOn eight-jets {near['traces']:.1%} of the traces and {near['vectors']:.1%} of the vectors are near."
        )
    return "\n".join([track.notes.get("machine", ""), "", *lines, ""])


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument(
        "races", nargs="*", metavar="RACE", help=f"any of {', '.join(RACES)}; default: all"
    )
    parser.add_argument("--mantaflow", type=Path, metavar="PROGRAM", help="its 'manta'")
    parser.add_argument("--seed", type=int, default=1, help="of the drawn scenes")
    parser.add_argument("--out", type=Path, metavar="DIR", default=Path("out/race"))
    arguments = parser.parse_args()
    if unknown := set(arguments.races) - set(RACES):
        parser.error(f"there is no race {unknown.pop()}. Choose from {', '.join(RACES)}.")
    if arguments.mantaflow and not arguments.mantaflow.is_file():
        parser.error(
            f"--mantaflow: {arguments.mantaflow} is no program. Give the path of its 'manta'."
        )
    arguments.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        track = Track(
            Path(scratch), arguments.mantaflow and arguments.mantaflow.resolve(), arguments.seed
        )
        for name in arguments.races or RACES:
            RACES[name](track)
            results = {"rows": [asdict(row) for row in track.rows], **track.notes}
            (arguments.out / "race.json").write_text(json.dumps(results, indent=1))
            (arguments.out / "race.md").write_text(table(track))
            draw_ratios(track.rows, arguments.out / "race.svg")
            if "kolmogorov" in track.notes:
                draw_learned(track.notes["kolmogorov"], arguments.out / "kolmogorov.svg")
            if "roof" in track.notes:
                draw_roofline(track.notes, arguments.out / "roofline.svg")
    print(table(track))


if __name__ == "__main__":
    main()
