"""Times an exported step in Python against Java, and training on Spark against one process.

    python bench/beyond_jvm.py [python] [spark]

It needs the Python package with TensorFlow, and for Spark two cores.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
LAUNCHER = str(ROOT / "solenoid")
SKIP, STEPS, ROUNDS = 48, 200, 7

State = dict[str, Any]


def milliseconds(printed: str) -> float:
    return float(json.loads(printed[printed.index("{") :])["ms"])


def race_python(folder: Path) -> None:
    import solenoid
    import tensorflow as tf

    scene = ["plume", "--set", "cells=[256,256]"]
    subprocess.run([LAUNCHER, "export", *scene, "--out", folder / "step"], check=True)
    step = solenoid.load(folder / "step")

    def eight(state: State) -> State:
        for _ in range(8):
            state = step(state)
        return state

    def timed(advance: Callable[[State], State], steps: int) -> float:
        state = step.start()
        for _ in range(SKIP // steps):
            state = advance(state)
        begun = time.perf_counter()
        for _ in range(STEPS // steps):
            state = advance(state)
        return 1e3 * (time.perf_counter() - begun) / STEPS

    one, several = tf.function(step), tf.function(eight)
    measure = [LAUNCHER, "measure", *scene, "--work=steps", f"--skip={SKIP}", f"--steps={STEPS}"]
    sides: dict[str, Callable[[], float]] = {
        "Java": lambda: milliseconds(subprocess.check_output([*measure, "--repeats=3"], text=True)),
        "eager": lambda: statistics.median(timed(step, 1) for _ in range(3)),
        "tf.function of 1 step": lambda: statistics.median(timed(one, 1) for _ in range(3)),
        "tf.function of 8 steps": lambda: statistics.median(timed(several, 8) for _ in range(3)),
    }
    rounds = [{name: side() for name, side in sides.items()} for _ in range(ROUNDS)]
    for name in sides:
        ratios = sorted(each[name] / each["Java"] for each in rounds)
        print(
            f"{name}: {statistics.median(each[name] for each in rounds):.2f} ms a step,"
            f" {statistics.median(ratios):.2f} times Java ({ratios[0]:.2f} to {ratios[-1]:.2f})"
        )


def executors(driver: int) -> list[int]:
    found = subprocess.run(
        ["pgrep", "-P", str(driver), "-f", "ExecutorBackend"],
        capture_output=True,
        text=True,
        check=False,
    )
    return sorted(map(int, found.stdout.split()))


def update_time(home: Path, batch: int, count: int) -> float:
    """On so many executors, each held to a core of its own; with 0, in one process on one core."""
    cores = sorted(os.sched_getaffinity(0))
    command = [LAUNCHER, "measure", "random-plume", "--work=training", f"--batch={batch}"]
    command += [f"--steps={max(30, 300 // batch)}", "--out", tempfile.mkdtemp(dir=home)]
    if count == 0:
        pinned = ["taskset", "-c", str(cores[0]), *command]
        return milliseconds(subprocess.check_output(pinned, text=True))
    settings = {
        "SPARK_HOME": str(home),
        "SPARK_SCALA_VERSION": "2.13",
        "SPARK_LOCAL_IP": "127.0.0.1",
        "JAVA_OPTS": "-Dspark.executor.cores=1",
    }
    command += ["--master", f"local-cluster[{count},1,2048]"]
    with subprocess.Popen(
        command, env=os.environ | settings, stdout=subprocess.PIPE, text=True
    ) as driver:
        while driver.poll() is None and len(executors(driver.pid)) < count:
            time.sleep(0.2)
        for core, executor in zip(cores, executors(driver.pid), strict=False):
            subprocess.run(
                ["taskset", "-apc", str(core), str(executor)], capture_output=True, check=False
            )
        return milliseconds(driver.communicate()[0])


def race_spark(home: Path) -> None:
    subprocess.run([LAUNCHER, "--version"], check=True, capture_output=True)
    (home / "jars").mkdir()
    for name in ("classpath-spark", "classpath"):
        for jar in map(Path, (ROOT / "target" / name).read_text().split(":")):
            (home / "jars" / jar.name).symlink_to(jar)
    for batch in (2, 32):
        alone, one, two = (update_time(home, batch, count) for count in range(3))
        print(
            f"batch {batch}: one process {alone:.0f} ms an update, one executor {one:.0f} ms,"
            f" two {two:.0f} ms: {one / two:.2f} times as fast as one"
        )


if __name__ == "__main__":
    for race in sys.argv[1:] or ["python", "spark"]:
        with tempfile.TemporaryDirectory() as scratch:
            {"python": race_python, "spark": race_spark}[race](Path(scratch))
