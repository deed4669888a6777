"""The step for PyTorch's autograd. It runs on the CPU, and returns tensors on the state's device."""

import os
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

import solenoid
from solenoid._program import Program

__all__ = ["Step", "load"]


class _Function(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, program: Program, *arguments: Any) -> tuple[Any, ...]:
        program.warn_of_missing_gradients(context.needs_input_grad[1:])
        context.program = program
        context.save_for_backward(*arguments)
        results = program.forward_arrays(_arrays(arguments))
        return tuple(torch.from_numpy(each).to(arguments[0].device) for each in results)

    @staticmethod
    @torch.autograd.function.once_differentiable  # type: ignore[untyped-decorator]
    def backward(context: Any, *cotangents: Any) -> tuple[Any, ...]:
        arguments = context.saved_tensors
        found = context.program.backward_arrays(_arrays(arguments), _arrays(cotangents))
        return None, *(
            None if gradient is None else torch.from_numpy(gradient).to(argument.device)
            for gradient, argument in zip(found, arguments, strict=True)
        )


def _arrays(tensors: tuple[Any, ...]) -> list[NDArray[Any]]:
    return [each.numpy(force=True) for each in tensors]


class Step(solenoid.Step):
    """A `solenoid.Step` on PyTorch's tensors."""

    def _adopt(self, array: NDArray[Any]) -> Any:
        return torch.from_numpy(array)

    def _convert(self, value: Any, dtype: np.dtype[Any]) -> Any:
        return torch.as_tensor(value, dtype=getattr(torch, dtype.name))

    def _apply(self, program: Program, arguments: list[Any]) -> list[Any]:
        return list(_Function.apply(program, *arguments))


def load(folder: str | os.PathLike[str]) -> Step:
    """Loads an export, as `solenoid.load` does."""
    return Step(solenoid.load(folder)._model)
