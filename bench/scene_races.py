"""Times scenes with inflows, viscosity and bodies, alone and against each other."""

import json
import math
import random
import statistics
import time
from pathlib import Path
from typing import Any

from builds import HERE, Stepper, in_turns, java, steppers
from track import BENCH, LAUNCHER, Row, Track, figures_of, output_of

CHANNEL, SPHERE = BENCH / "scenes/channel.yaml", BENCH / "scenes/sphere.yaml"
SCHEMES = ("central", "maccormack")
WAYS = ("forward", "gradient")
MOVING = {CHANNEL: "obstacles.0.velocity=[0,0.2]", SPHERE: "obstacles.0.velocity=[0,0.2,0]"}


def time_scene(track: Track, side: Stepper, name: str, scene: list[str], ways: int = 2) -> None:
    for way, ops in zip(WAYS[:ways], side.load(*scene), strict=False):
        track.add(Row.alone(f"{name}, {way}", in_turns([side], way)[0], f"{ops} ops"))


def scenes(track: Track) -> None:
    with steppers(1) as (side,):
        for scene in (CHANNEL, SPHERE, Path("cylinder")):
            for scheme in SCHEMES:
                time_scene(
                    track, side, f"{scene.stem}, {scheme}", [str(scene), f"advection={scheme}"]
                )
        time_scene(track, side, "plume", ["plume"])
        time_scene(track, side, "dam-break", ["dam-break"], ways=1)


def drawn_scene(draw: random.Random) -> dict[str, Any]:
    dims = draw.choice((2, 2, 3))
    cells = [draw.randint(*((60, 400) if dims == 2 else (20, 64))) for _ in range(dims)]
    along = [1.0] + [0.0] * (dims - 1)
    sides: dict[str, Any] = {a: draw.choice(("wall", "slip", "periodic")) for a in "yz"[: dims - 1]}
    inflow = draw.random() < 0.6
    sides |= (
        {"x-": {"type": "inflow", "velocity": along}, "x+": "open"} if inflow else {"x": "periodic"}
    )

    def shape() -> dict[str, Any]:
        centre, size = [n * draw.uniform(0.3, 0.7) for n in cells], min(cells) / draw.uniform(8, 12)
        if draw.random() < 0.5:
            return {"sphere": {"center": centre, "radius": size}}
        return {"box": {"min": [x - size for x in centre], "max": [x + size for x in centre]}}

    return {
        "cells": cells,
        "dt": 0.15,
        "advection": draw.choice(("maccormack", "semi-lagrangian", "central", "quick")),
        "viscosity": draw.choice((0, 0.02, 0.1)),
        "boundaries": sides,
        "force": [0 if inflow else 0.02 * x for x in along],
        "buoyancy": {"density": [0, draw.choice((0, 0.02)), 0][:dims]},
        "sources": [shape() | {"set": {"density": 1}}],
        "obstacles": [
            shape() | {"velocity": [draw.choice((0, 0, 0.1)) * x for x in along]}
            for _ in range(draw.randint(0, 3))
        ],
    }


def untuned(track: Track) -> None:
    """Scenes that the seed draws."""
    draw = random.Random(track.seed)
    with steppers(1) as (side,):
        for _ in range(7):
            scene, file = drawn_scene(draw), track.scratch / "drawn.json"
            file.write_text(json.dumps(scene))
            track.notes.setdefault("drawn", []).append(scene)
            cells = "x".join(map(str, scene["cells"]))
            name = f"{cells}, {scene['advection']}, obstacles: {len(scene['obstacles'])}"
            time_scene(track, side, name, [str(file)])


def moving(track: Track) -> None:
    with steppers(2) as sides:
        for scene, motion in MOVING.items():
            for scheme in SCHEMES:
                sides[0].load(scene, f"advection={scheme}", motion)
                sides[1].load(scene, f"advection={scheme}")
                moved, fixed = in_turns(sides, "forward")
                track.add(Row(f"{scene.stem}, {scheme}, moving", "fixed", moved, fixed))


def sizes(track: Track) -> None:
    """The time a cell of periodic turbulence."""
    with steppers(2) as sides:
        for dims, pair in ((3, (20, 16)), (3, (50, 64)), (2, (100, 128)), (2, (250, 256))):
            for side, n in zip(sides, pair, strict=True):
                side.load(BENCH / "scenes/turbulence.yaml", f"cells={[n] * dims}", "noise.scale=8")
            times = zip(in_turns(sides, "forward"), pair, strict=True)
            odd, even = (1e6 * ms / n**dims for ms, n in times)
            work = f"time a cell at {pair[0]}^{dims}"
            track.add(Row(work, f"{pair[1]}^{dims}", odd, even, unit="ns"))


def obstacles(track: Track) -> None:
    """The whole of a run of ten steps, from the command on."""
    draw = random.Random(track.seed)

    def discs(count: int, **more: object) -> list[dict[str, object]]:
        radius = 0.2 / math.sqrt(max(count, 100))
        return [
            {"sphere": {"center": [draw.random(), draw.random()], "radius": radius}, **more}
            for _ in range(count)
        ]

    def seconds(bodies: object) -> float:
        file = track.scratch / "discs.json"
        flow = {"advection": "central", "viscosity": 0.002, "force": [1, 0], "obstacles": bodies}
        box = {"cells": [256, 256], "size": [1, 1], "boundaries": "periodic"}
        file.write_text(json.dumps(flow | box | {"dt": 3e-4, "steps": 10}))
        began = time.perf_counter()
        output_of(LAUNCHER, "run", file, "--force", "--out", track.scratch / "discs")
        return time.perf_counter() - began

    for work, more in (("fixed", {}), ("moving", {"velocity": [0.5, 0.1]})):
        turns = [[seconds(discs(count, **more)) for count in (100, 1)] for _ in range(3)]
        many, one = map(statistics.median, zip(*turns, strict=True))
        track.add(Row(f"run, 100 {work} obstacles", "one", many, one, unit="s"))
    for work, bodies in (
        ("1,000 obstacles", discs(1000)),
        ("a union of 3,000", [{"union": discs(3000)}]),
    ):
        track.add(Row.alone(f"run, {work}", seconds(bodies), unit="s"))


def shares(track: Track) -> None:
    """The least share of the traced time in Solenoid's kernels, over the built-in and the raced scenes."""
    built_in = sorted((HERE / "src/main/resources/io/solenoid/scene").glob("*.yaml"))
    raced = [
        [scene, f"advection={s}", *m]
        for scene in MOVING
        for s in SCHEMES
        for m in ([], [MOVING[scene]])
    ]
    found: dict[str, dict[str, float]] = {way: {} for way in WAYS}
    with steppers(1) as (side,):
        for scene, *overrides in [[file] for file in built_in] + raced:
            side.load(scene, *map(str, overrides))
            for way in WAYS:
                name = " ".join(map(str, [Path(str(scene)).stem, *overrides]))
                found[way][name] = 100 * float(side.ask(f"trace {way}").split()[0])
    track.notes["shares"] = found
    for way, each in found.items():
        least = min(each, key=each.__getitem__)
        track.add(Row.alone(f"most time in stock ops, {way}", 100 - each[least], least, "%"))


def first_update(track: Track) -> None:
    runs = [figures_of(*java("FirstUpdate")) for _ in range(3)]
    seconds = statistics.median(run["seconds"] for run in runs)
    track.add(Row.alone("first update, 32 steps", seconds, f"{runs[0]['ops']:,} ops", "s"))


def late_liquid(track: Track) -> None:
    late, early = (
        track.solenoid("dam-break", "steps", skip=n, steps=20, repeats=1)["ms"] for n in (790, 40)
    )
    track.add(Row("dam-break at step 800", "step 50", late, early))


RACES = (scenes, untuned, moving, sizes, obstacles, shares, first_update, late_liquid)
