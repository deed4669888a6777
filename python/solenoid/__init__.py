"""Runs and differentiates a time step that Solenoid has exported. It needs no JVM.

`solenoid.jax` and `solenoid.torch` adapt a step to those frameworks.
"""

from solenoid._export import ExportError
from solenoid._kernels import use_threads
from solenoid._step import Step, load

__all__ = ["ExportError", "Step", "load", "use_threads"]
