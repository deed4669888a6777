"""Starts each side of a race in a process of its own, one after the other, and keeps the results."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
LAUNCHER = BENCH.parent / "solenoid"
Figures = dict[str, Any]


@dataclass
class Row:
    """The ratio is the other's figure over Solenoid's, so more is better. A row may have no other."""

    work: str
    other: str
    ours: float
    theirs: float | None
    check: str = ""
    unit: str = "ms"

    @property
    def ratio(self) -> float | None:
        return None if self.theirs is None else self.theirs / self.ours

    @classmethod
    def alone(cls, work: str, ours: float, check: str = "", unit: str = "ms") -> "Row":
        return cls(work, "", ours, None, check, unit)


def output_of(*words: object) -> str:
    # A fixed choice of OpenBLAS's kernels would slow the peers.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")}
    command = [str(word) for word in words]
    done = subprocess.run(command, check=False, capture_output=True, text=True, env=environment)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return done.stdout


def figures_of(*words: object) -> Figures:
    said = output_of(*words)
    if "\n{" not in f"\n{said}":
        sys.exit(f"{words[0]} gave no figures. It said:\n{said}")
    figures: Figures = json.JSONDecoder().raw_decode(said, f"\n{said}".index("\n{"))[0]
    return figures


@dataclass
class Track:
    scratch: Path
    mantaflow: Path | None
    seed: int
    rows: list[Row] = field(default_factory=list)
    notes: Figures = field(default_factory=dict)

    @property
    def arrays(self) -> Path:
        """Solenoid's last start and result, from which a peer starts and against which it checks."""
        return self.scratch / "solenoid.npz"

    def solenoid(
        self, scene: object, work: str, cells: list[int] | None = None, **options: int
    ) -> Figures:
        words = [word for key, value in options.items() for word in (f"--{key}", value)]
        if cells:
            words += ["--set", f"cells={cells}"]
        figures = figures_of(
            LAUNCHER, "measure", scene, "--work", work, "--out", self.arrays, *words
        )
        self.notes["machine"] = self.notes.get("machine", figures["machine"])
        return figures

    def peer(self, driver: str, *words: object) -> Figures:
        return figures_of(sys.executable, "-B", BENCH / driver, self.arrays, *words)

    def add(self, row: Row) -> None:
        self.rows.append(row)
        against = "" if row.ratio is None else f"; against {row.other} {row.ratio:.2f}"
        print(f"{row.work}: {row.ours:.3g} {row.unit}{against}", file=sys.stderr)
