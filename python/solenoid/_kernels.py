"""Loads an export's native kernels into this process's TensorFlow."""

import ctypes
import os
import platform
import threading
from dataclasses import dataclass
from pathlib import Path

from solenoid._export import KERNELS, Export, ExportError

__all__ = ["require", "tf", "use_threads"]

# Both ends of this range have been tried. The tests run on 2.18, which Java uses.
OLDEST, NEWEST = (2, 16), (2, 22)
VERSIONS = "TensorFlow {}.{} to {}.{}".format(*OLDEST, *NEWEST)
INSTALL = "pip install 'tensorflow-cpu>={}.{},<={}.{}'".format(*OLDEST, *NEWEST)

try:
    import tensorflow as tf
except ImportError as error:
    raise ImportError(f"Solenoid's steps run in {VERSIONS}. Run: {INSTALL}") from error


@dataclass
class _Loaded:
    export: Export
    library: ctypes.CDLL


_lock = threading.Lock()
_loaded: _Loaded | None = None
_threads: int | None = None


def use_threads(count: int) -> None:
    """Sets the kernels' threads. The default is one a processor; results do not depend on it."""
    global _threads
    if count < 1:
        raise ValueError(f"At least 1 thread is needed, not {count}.")
    with _lock:
        _threads = count
        if _loaded is not None:
            _loaded.library.solenoid_use_threads(count)


def require(export: Export) -> None:
    """Registers the export's ops, unless the same kernels are loaded already."""
    global _loaded
    if export.kernels_checksum is None:
        return
    with _lock:
        if _loaded is None:
            _loaded = _Loaded(export, _register(export))
            _loaded.library.solenoid_use_threads(_threads or len(os.sched_getaffinity(0)))
        elif _loaded.export.kernels_checksum != export.kernels_checksum:
            raise ExportError(
                f"{export.folder / KERNELS}: is another build than the kernels of"
                f" {_loaded.export.folder}, and a process can hold only one."
                " Export both with the same Solenoid, and restart Python."
            )


def _register(export: Export) -> ctypes.CDLL:
    path = export.folder / KERNELS
    here = f"{platform.system().lower()}-{platform.machine().replace('aarch64', 'arm64')}"
    if here != export.platform:
        raise ExportError(
            f"{path}: is for {export.platform}, and this machine is {here}."
            " Export it on such a machine; the kernels need Linux."
        )
    refusal = f"{path}: TensorFlow {tf.__version__} cannot load the kernels"
    remedy = f"{VERSIONS} can. Run: {INSTALL}"
    # A missing function of the C API would end the process at its first call.
    if tuple(int(part) for part in tf.__version__.split(".")[:2]) < OLDEST:
        raise ExportError(f"{refusal}. {remedy}")
    try:
        library = ctypes.CDLL(str(path.absolute()), mode=os.RTLD_NOW)
    except OSError as error:
        if "GLIBC" in str(error) or "CXXABI" in str(error):
            remedy = "They were built on a newer Linux. Export them on this one."
        raise ExportError(f"{refusal} ({error}). {remedy}") from error
    status = library.solenoid_register(ctypes.c_size_t(_memory_bytes()))
    if status == 1:
        raise ExportError(
            f"{path}: was built for another processor alone. Export it again after 'mvn package',"
            " which builds the kernels for all."
        )
    if status != 0:
        raise ExportError(f"{refusal}. {remedy}")
    return library


def _memory_bytes() -> int:
    """Returns the machine's memory, or its container's limit. Beyond it an op fails cleanly."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return physical
