"""The race's charts."""

import itertools
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from track import Figures, Row

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "solenoid", "font.size": 9})
AHEAD, BEHIND, LINE = "#2f7fd1", "#e08a3c", "#1d2433"


def save(figure: Figure, file: Path) -> None:
    figure.axes[0].spines[["top", "right"]].set_visible(False)
    figure.savefig(file, metadata={"Date": None, "Creator": None})


def draw_ratios(rows: list[Row], file: Path) -> None:
    bars = [(f"{row.work}, against {row.other}", row.ratio) for row in rows if row.ratio]
    if not bars:
        return
    figure = Figure(figsize=(8, 0.9 + 0.24 * len(bars)), layout="constrained")
    axes = figure.subplots()
    for place, (_, ratio) in enumerate(bars):
        axes.barh(place, ratio - 1, left=1, color=AHEAD if ratio >= 1 else BEHIND)
        axes.text(1.12 * max(ratio, 1), place, f"{ratio:.3g}", va="center")
    axes.set_yticks(range(len(bars)), [label for label, _ in bars])
    axes.set(xscale="log", xlabel="the other's figure over Solenoid's", ylim=(len(bars), -1))
    axes.margins(x=0.14)
    save(figure, file)


def draw_learned(found: Figures, file: Path) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()

    def own(name: str, cells: int) -> Figures:
        return {"cells": cells} | {key: found[f"{name}_{key}"] for key in ("time", "spread", "ms")}

    for label, style, scores in (
        ("Solenoid, plain", "o-", [own(f"plain_{n}", n) for n in (64, 128, 192, 256)]),
        ("Solenoid, learned", "D", [own("learned", 64)]),
        ("Solenoid, Smagorinsky", "^", [own("smagorinsky", 64)]),
        ("JAX-CFD, pseudo-spectral", "s-", found["spectral"]),
    ):
        ms, time, spread = ([score[key] for score in scores] for key in ("ms", "time", "spread"))
        axes.errorbar(ms, time, spread, fmt=style, label=label, elinewidth=0.5)
        for score in scores:
            axes.annotate(
                f"{score['cells']}\N{SUPERSCRIPT TWO}",
                (score["ms"], score["time"]),
                (5, -10),
                textcoords="offset points",
            )
    axes.set(
        xscale="log",
        xlabel="milliseconds for a unit of time, on two cores",
        ylabel="time until the correlation is below 0.95",
    )
    axes.legend(frameon=False)
    save(figure, file)


def substeps(notes: Figures) -> list[tuple[str, float, float, float]]:
    """The name, milliseconds, flops and bytes of each.

    The counts are read off the source. The bytes are those of one pass over each array that a
    kernel touches, wherever it lies, so a substep whose arrays stay in the cache can pass the roof.
    """
    found: list[tuple[str, float, float, float]] = []
    flops: float
    floats: float
    for work, dims, cells in (("plume 256^2", 2, 256**2), ("plume 128^3", 3, 128**3)):
        ops, iterations = notes[work]["ops"], notes[work]["iterations"]
        # For each field: its carriers, the trace and the corners; the field, its copy and the flow.
        flops, floats = (dims + 1) * (6 * dims + 3 * (2**dims - 1)), (dims + 1) * (4 + dims)
        found.append(
            (f"advect, {work}", ops["advect/SolenoidAdvect"], cells * flops, cells * 4 * floats)
        )
        # An iteration has four products in the cycle, on all levels, and one in CG.
        product, levels = 6 * dims + 1, 2**dims / (2**dims - 1)
        flops = iterations * (levels * (4 * product + 18) + product + 12) + 2 * product + 8 * dims
        floats = iterations * (levels * 13 + 11) + 3 * dims + 22
        found.append(
            (f"project, {work}", ops["project/SolenoidProject"], cells * flops, cells * 4 * floats)
        )
    for n in (128, 512):
        if figures := notes.get(f"turbulence {n}^2, forward"):
            # A stage has two fluxes an axis and field, and four transforms of half as many samples.
            ms = sum(
                figures["ops"][op] for op in ("transport/SolenoidFlux", "project/SolenoidProject")
            )
            flops, floats = 2 * 34 + 10 * np.log2(n) + 55, 34
            found.append(
                (f"stages, turbulence {n}^2", ms, 3 * n * n * flops, 3 * n * n * 4 * floats)
            )
    ops, particles, cells = notes["dam-break"]["ops"], 800_320, 240 * 80 * 40
    # The particles reach about a quarter of the grid in these steps.
    grid = 4 * cells * (4.75 + 0.25 * 32)
    found.append(
        (
            "particle to grid",
            ops["to_grid/SolenoidScatter"],
            particles * 180,
            particles * 4 * 13 + grid,
        )
    )
    grid = 4 * cells * 0.25 * 21
    found.append(
        (
            "grid to particle",
            ops["to_particles/SolenoidGather"],
            particles * 260,
            particles * 4 * 17 + grid,
        )
    )
    return found


def draw_roofline(notes: Figures, file: Path) -> None:
    figure = Figure(figsize=(7, 4.8), layout="constrained")
    axes = figure.subplots()
    roof = notes["roof"]
    intensity = np.geomspace(0.3, 20, 200)
    label = (
        f"triad {roof['bytes'] / 1e9:.0f} GB/s, matrix product {roof['flops'] / 1e9:.0f} Gflop/s"
    )
    axes.loglog(
        intensity,
        np.minimum(intensity * roof["bytes"], roof["flops"]) / 1e9,
        color=LINE,
        label=label,
    )
    for (name, ms, flops, size), marker in zip(substeps(notes), itertools.cycle("osD^")):
        axes.plot(flops / size, flops / ms / 1e6, marker, label=f"{name}: {ms:.3g} ms")
    axes.set(xlabel="flops a byte", ylabel="Gflop/s", title="The substeps under the roof")
    figure.legend(frameon=False, loc="outside lower center", ncols=2)
    save(figure, file)
