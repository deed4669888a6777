"""What the peers' drivers share. Each runs in a process of its own, and prints one line of JSON."""

import json
import resource
import statistics
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

MOST_REPEATS = 5
PATIENCE_SECONDS = 4


def milliseconds(work: Callable[[], object]) -> float:
    """The median of up to five runs; of one, if that is slow."""
    times: list[float] = []
    while len(times) < MOST_REPEATS and sum(times) < PATIENCE_SECONDS:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1e3 * statistics.median(times)


def distance(ours: ArrayLike, theirs: ArrayLike) -> float:
    """Relative, in the 2-norm."""
    a, b = np.asarray(ours, float), np.asarray(theirs, float)
    return float(np.linalg.norm(a - b) / np.linalg.norm(a))


def report(**figures: object) -> None:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(json.dumps({**figures, "peak_mb": peak}))
