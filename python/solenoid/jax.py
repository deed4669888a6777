"""The step for JAX. It works under `grad`, `jit`, `scan` and `vmap`, and runs on the CPU."""

import os
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import NDArray

import solenoid
from solenoid._program import Program, Spec

__all__ = ["Step", "load"]


class Step(solenoid.Step):
    """A `solenoid.Step` on JAX's arrays. Without `jax_enable_x64`, float64 becomes float32."""

    def _adopt(self, array: NDArray[Any]) -> Any:
        return jnp.asarray(array)

    def _convert(self, value: Any, dtype: np.dtype[Any]) -> Any:
        return jnp.asarray(value, jax.dtypes.canonicalize_dtype(dtype))

    def _apply(self, program: Program, arguments: list[Any]) -> list[Any]:
        shapes = [_result(spec, arguments, i) for i, spec in enumerate(program.results)]

        def compute(*given: Any) -> list[Any]:
            results = program.forward_arrays(given)
            if any(a.shape != b.shape for a, b in zip(results, shapes, strict=True)):
                raise ValueError(
                    "The number of particles has changed, but JAX needs fixed shapes."
                    " Use TensorFlow or PyTorch for a liquid with sources."
                )
            return [a.astype(b.dtype) for a, b in zip(results, shapes, strict=True)]

        def step(*given: Any) -> Any:
            return jax.pure_callback(compute, shapes, *given, vmap_method="sequential")

        def pull_back(given: Any, cotangents: Any) -> tuple[Any, ...]:
            found = program.backward_arrays(given, cotangents)
            return tuple(
                np.zeros_like(b) if a is None else a.astype(b.dtype)
                for a, b in zip(found, given, strict=True)
            )

        def forward(*traced: Any) -> tuple[Any, Any]:
            program.warn_of_missing_gradients([each.perturbed for each in traced])
            given = tuple(each.value for each in traced)
            return step(*given), given

        def backward(given: Any, cotangents: Any) -> Any:
            dense = [
                jnp.zeros(c.shape, c.dtype)
                if isinstance(c, jax.custom_derivatives.SymbolicZero)
                else c
                for c in cotangents
            ]
            like = tuple(jax.ShapeDtypeStruct(each.shape, each.dtype) for each in given)
            return jax.pure_callback(pull_back, like, given, dense, vmap_method="sequential")

        differentiable = jax.custom_vjp(step)
        differentiable.defvjp(forward, backward, symbolic_zeros=True)
        return list(differentiable(*arguments))


def _result(spec: Spec, arguments: Sequence[Any], index: int) -> Any:
    """A size that is not fixed is the batch's, or the number of particles in that field."""
    shape = [
        arguments[0 if axis == 0 else index].shape[axis] if size is None else size
        for axis, size in enumerate(spec.shape)
    ]
    return jax.ShapeDtypeStruct(tuple(shape), jax.dtypes.canonicalize_dtype(spec.dtype))


def load(folder: str | os.PathLike[str]) -> Step:
    """Loads an export, as `solenoid.load` does."""
    return Step(solenoid.load(folder)._model)
