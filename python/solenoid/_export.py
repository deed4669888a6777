"""Reads and checks the folder that `solenoid export` wrote."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

VERSION = 1
MANIFEST = "solenoid.json"
MODEL = "saved_model.pb"
KERNELS = "kernels.so"
AGAIN = "Write it again with 'solenoid export SCENE --out DIR'."


class ExportError(Exception):
    """An export cannot be used here. The message says why, and what to do."""


@dataclass(frozen=True)
class Export:
    """A folder whose files are those that its manifest lists."""

    folder: Path
    platform: str
    state: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    kernels_checksum: str | None


def read(folder: Path) -> Export:
    """Raises ExportError unless the folder holds a whole export of a known version."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_text(encoding="utf-8-sig"))
        if manifest["version"] > VERSION:
            raise ExportError(
                f"{path}: version: this package reads exports of version {VERSION}."
                " Install a newer one."
            )
        checksums = manifest["sha256"]
        for name in [MODEL, KERNELS] if KERNELS in checksums else [MODEL]:
            if hashlib.sha256((folder / name).read_bytes()).hexdigest() != checksums[name]:
                raise ExportError(f"{folder / name}: is damaged, or from another export. {AGAIN}")
        return Export(
            folder,
            manifest["platform"],
            _names(manifest["state"]),
            _names(manifest["inputs"]),
            _names(manifest["outputs"]),
            checksums.get(KERNELS),
        )
    except OSError as error:
        raise ExportError(f"{error.filename}: {error.strerror}. {AGAIN}") from error
    except KeyError as error:
        raise ExportError(f"{path}: the key {error} is missing. {AGAIN}") from error
    except (ValueError, TypeError) as error:
        raise ExportError(f"{path}: is no export's manifest ({error}). {AGAIN}") from error


def _names(listed: object) -> tuple[str, ...]:
    if not isinstance(listed, list) or not all(isinstance(name, str) for name in listed):
        raise TypeError(f"{listed!r} is no list of names")
    return tuple(listed)
