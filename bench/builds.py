"""The benchmark programs in Java. Two sides take turns, so both meet the same noise."""

import functools
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from track import BENCH, LAUNCHER, output_of

HERE = BENCH.parent
SECONDS_A_SIDE = 1.5


@functools.cache
def java(program: str) -> tuple[str, ...]:
    """The command that runs one of the benchmark programs, once they are built."""
    output_of(LAUNCHER, "--version")
    libraries = (HERE / "target/classpath").read_text().strip()
    main = f"io.solenoid.app.bench.{program}"
    return ("java", "-cp", f"{HERE / 'target/classes'}:{libraries}", main)


class Stepper:
    """A process of SceneSpeed.java."""

    def __init__(self) -> None:
        self.log = tempfile.TemporaryFile("w+")  # noqa: SIM115
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            java("SceneSpeed"), stdin=pipe, stdout=pipe, stderr=self.log, text=True, bufsize=1
        )

    def ask(self, line: str) -> str:
        assert self.process.stdin and self.process.stdout
        print(line, file=self.process.stdin)
        if not (answer := self.process.stdout.readline()):
            self.log.seek(0)
            sys.exit(f"{line} failed:\n{self.log.read()}")
        return answer

    def load(self, scene: object, *overrides: str) -> list[int]:
        """Gives the ops of a step, without and with its gradient."""
        return [int(n) for n in self.ask("\t".join(["load", str(scene), *overrides])).split()]


@contextmanager
def steppers(count: int) -> Iterator[list[Stepper]]:
    started = [Stepper() for _ in range(count)]
    try:
        yield started
    finally:
        for stepper in started:
            stepper.process.communicate()
            stepper.log.close()


def in_turns(sides: list[Stepper], work: str) -> list[float]:
    """The median milliseconds of a step on each side, after one turn to warm up."""
    turns: list[list[float]] = []
    began = time.perf_counter()
    while len(turns) < 4 or time.perf_counter() - began < SECONDS_A_SIDE * len(sides):
        turns.append([])
        for side in sides:
            time.sleep(0.005)  # The last side's threads stop spinning.
            turns[-1].append(float(side.ask(work)))
        began = time.perf_counter() if len(turns) == 1 else began
    return [statistics.median(times) for times in zip(*turns[1:], strict=True)]
