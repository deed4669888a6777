"""The step as a TensorFlow function with a gradient."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solenoid import _export, _kernels
from solenoid._kernels import tf
from solenoid._program import Fields, Model, Program

# tf.custom_gradient records an eager call in the same way, but adds half a millisecond to it.
try:
    from tensorflow.python.eager import record
except ImportError:
    record = None


class Step:
    """One time step, which `tf.GradientTape` and Keras differentiate. `load` makes one.

    A state is a dict of fields, each `[batch, z, y, x]`, and `time`. An input is given by its name,
    as one value or with a batch axis.
    """

    def __init__(self, model: Model) -> None:
        self._model = model

    @property
    def inputs(self) -> dict[str, NDArray[Any]]:
        """The inputs, with the values that they have unless they are given."""
        return {name: value.numpy()[0] for name, value in self._model.defaults.items()}

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of what `observe` gives beside the state."""
        return self._model.export.outputs

    def start(self, batch: int = 1) -> Fields:
        """Returns the starting state, repeated for each entry of a batch."""
        if batch < 1:
            raise ValueError(f"A batch needs at least 1 entry, not {batch}.")
        return {
            name: self._adopt(np.repeat(field.numpy(), batch, axis=0))
            for name, field in self._model.start.items()
        }

    def __call__(self, state: Mapping[str, Any], /, **inputs: Any) -> Fields:
        """Returns the next state."""
        return self._run(state, inputs, observe=False)[0]

    def observe(self, state: Mapping[str, Any], /, **inputs: Any) -> tuple[Fields, Fields]:
        """Returns the next state and the outputs, such as the obstacles' loads."""
        return self._run(state, inputs, observe=True)

    def _run(
        self, state: Mapping[str, Any], inputs: Mapping[str, Any], observe: bool
    ) -> tuple[Fields, Fields]:
        program, values = self._model.prepare(state, inputs, observe)
        arguments = [
            self._convert(value, spec.dtype)
            for value, spec in zip(values, program.arguments, strict=True)
        ]
        return program.named(self._apply(program, program.batched(arguments)))

    # An adapter for another framework overrides the three methods below.

    def _adopt(self, array: NDArray[Any]) -> Any:
        return tf.constant(array)

    def _convert(self, value: Any, dtype: np.dtype[Any]) -> Any:
        tensor = value if isinstance(value, tf.Tensor) else tf.convert_to_tensor(value, None, dtype)
        return tensor if tensor.dtype == dtype else tf.cast(tensor, dtype)

    def _apply(self, program: Program, arguments: list[Any]) -> list[Any]:
        if tf.executing_eagerly() and record is not None:
            with record.stop_recording():
                results = program.forward(*arguments)
            gradient = _gradient(program, arguments, results)
            record.record_operation("SolenoidStep", results, arguments, gradient)
            return results

        def step(*given: Any) -> tuple[list[Any], Any]:
            # Without stop_gradient, a tape would also prepare a gradient of the ops inside.
            results = program.forward(*map(tf.stop_gradient, given))
            for result in results:
                result.set_shape(given[0].shape[:1].concatenate(result.shape[1:]))
            return results, _gradient(program, given, results)

        return list(tf.custom_gradient(step)(*arguments))


def _gradient(program: Program, arguments: Sequence[Any], results: Sequence[Any]) -> Any:
    """Returns the backward function. It holds the arguments, and only the results' shapes."""
    shapes = [each.shape if each.shape.is_fully_defined() else tf.shape(each) for each in results]

    def gradient(*cotangents: Any) -> list[Any]:
        dense = [
            tf.zeros(shape, spec.dtype) if each is None else tf.convert_to_tensor(each)
            for each, shape, spec in zip(cotangents, shapes, program.results, strict=True)
        ]
        found = program.backward(arguments, dense)
        for each, argument in zip(found, arguments, strict=True):
            if each is not None:
                each.set_shape(argument.shape)
        return found

    return gradient


def load(folder: str | os.PathLike[str]) -> Step:
    """Loads an export. That runs its native code, so load only exports that you trust.

    Raises:
        ExportError: if it is damaged, or this TensorFlow or this machine cannot run it.
    """
    export = _export.read(Path(folder))
    _kernels.require(export)
    return Step(Model(export))
