"""An exported step as a flat function and its vector-Jacobian product, for any framework."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solenoid._export import Export
from solenoid._kernels import tf

Fields = dict[str, Any]


@dataclass(frozen=True)
class Spec:
    """A tensor's precision and shape, in which None is a size that is not fixed."""

    dtype: np.dtype[Any]
    shape: tuple[int | None, ...]


class Program:
    """The step for one set of given inputs. Its arguments are the state, and then those inputs.

    The other inputs keep their defaults, and no time is spent on their gradients.
    """

    def __init__(self, model: "Model", given: tuple[str, ...], observe: bool) -> None:
        export = model.export
        signature = "observe" if observe and export.outputs else "step"
        self._state = export.state
        self._outputs = export.outputs if observe else ()
        self._step = model.signatures[signature]
        self._product = model.signatures[signature + "_vjp"]
        self._labels = [f"field {name}" for name in self._state] + [f"input {n}" for n in given]
        # The signatures number the inputs and the outputs in the order of the manifest.
        fields = [f"state_{name}" for name in self._state]
        self._keys = fields + [f"input_{export.inputs.index(name)}" for name in given]
        self._result_keys = fields + [f"output_{i}" for i in range(len(self._outputs))]
        self._defaults = {
            f"input_{i}": model.defaults[name]
            for i, name in enumerate(export.inputs)
            if name not in given
        }
        specs = self._step.structured_input_signature[1]
        self.arguments = [_spec(specs[key]) for key in self._keys]
        self.results = [_spec(self._step.structured_outputs[key]) for key in self._result_keys]
        self.differentiable = [key in self._product.structured_outputs for key in self._keys]
        fed = [specs[key] for key in self._keys]
        cotangents = self._product.structured_input_signature[1]
        seeds = [cotangents[f"cotangent_{key}"] for key in self._result_keys]
        self._advance = tf.function(self._forward, autograph=False).get_concrete_function(*fed)
        self._backward = tf.function(self._vjp, input_signature=fed + seeds, autograph=False)

    def _forward(self, *arguments: Any) -> list[Any]:
        with tf.device("CPU"):
            results = self._step(**self._defaults, **dict(zip(self._keys, arguments, strict=True)))
        return [results[key] for key in self._result_keys]

    def _vjp(self, *values: Any) -> list[Any]:
        keys = self._keys + [f"cotangent_{key}" for key in self._result_keys]
        with tf.device("CPU"):
            found = self._product(**self._defaults, **dict(zip(keys, values, strict=True)))
        return [found[key] for key in self._keys if key in found]

    def forward(self, *arguments: Any) -> list[Any]:
        """Returns the results, for tensors of the right precision that `batched` has checked."""
        # The public call would check them again, which takes as long as a small step.
        unchecked = getattr(self._advance, "_call_flat", None)
        with _on_this_thread():
            if unchecked is not None and tf.executing_eagerly():
                return list(unchecked(list(arguments), self._advance.captured_inputs))
            return list(self._advance(*arguments))

    def backward(self, arguments: Sequence[Any], cotangents: Sequence[Any]) -> list[Any]:
        """Takes the step again, and returns each argument's gradient, or None if it has none."""
        with _on_this_thread():
            found = iter(self._backward(*arguments, *cotangents))
        return [next(found) if has else None for has in self.differentiable]

    def forward_arrays(self, arguments: Sequence[Any]) -> list[NDArray[Any]]:
        """The same as `forward` for arrays of any precision."""
        return [each.numpy() for each in self.forward(*_tensors(arguments, self.arguments))]

    def backward_arrays(
        self, arguments: Sequence[Any], cotangents: Sequence[Any]
    ) -> list[NDArray[Any] | None]:
        """The same as `backward` for arrays of any precision."""
        found = self.backward(
            _tensors(arguments, self.arguments), _tensors(cotangents, self.results)
        )
        return [None if each is None else each.numpy() for each in found]

    def batched(self, arguments: Sequence[Any]) -> list[Any]:
        """Checks the arguments' shapes, and gives a batch axis to each input that has none."""
        checked = []
        for label, spec, value in zip(self._labels, self.arguments, arguments, strict=True):
            if label.startswith("input") and len(value.shape) == len(spec.shape) - 1:
                value = value[None]
            shape = tuple(value.shape)
            batch = arguments[0].shape[0] if len(arguments[0].shape) > 0 else None
            allowed = (batch, 1) if label.startswith("input") else (batch,)
            if len(shape) != len(spec.shape) or not (
                all(a is None or b in (None, a) for a, b in zip(spec.shape, shape, strict=True))
                and (batch is None or shape[0] is None or shape[0] in allowed)
            ):
                raise ValueError(
                    f"The {label} has shape {shape}, but must be"
                    f" {(batch, *spec.shape[1:])}. Axes run [batch, z, y, x]."
                )
            checked.append(value)
        return checked

    def named(self, results: Sequence[Any]) -> tuple[Fields, Fields]:
        """Splits the results into the next state and the outputs."""
        count = len(self._state)
        return (
            dict(zip(self._state, results[:count], strict=True)),
            dict(zip(self._outputs, results[count:], strict=True)),
        )

    def warn_of_missing_gradients(self, wanted: Sequence[bool]) -> None:
        """Says which of the wanted inputs have no gradient, since zeros would hide it."""
        for label, has, asked in zip(self._labels, self.differentiable, wanted, strict=True):
            if asked and not has and label.startswith("input"):
                warnings.warn(
                    f"The step has no gradient to its {label}. An obstacle's"
                    " shape needs the central, quick or van-leer scheme.",
                    stacklevel=2,
                )


class Model:
    """An export's SavedModel, with a program for each way in which it has been called."""

    def __init__(self, export: Export) -> None:
        self.export = export
        self._saved = tf.saved_model.load(str(export.folder))
        self.signatures = self._saved.signatures
        with tf.device("CPU"):
            start = self.signatures["start"]()
        self.start = {name: start[f"state_{name}"] for name in export.state}
        self.defaults = {name: start[f"input_{i}"] for i, name in enumerate(export.inputs)}
        self._programs: dict[tuple[tuple[str, ...], bool], Program] = {}

    def prepare(
        self, state: Mapping[str, Any], inputs: Mapping[str, Any], observe: bool
    ) -> tuple[Program, list[Any]]:
        """Returns the program for these inputs, and its arguments."""
        if state.keys() != self.start.keys():
            raise ValueError(
                f"A state has the fields {list(self.start)}, not {list(state)}."
                " Begin with start(), and replace some."
            )
        key = (tuple(inputs), observe)
        if key not in self._programs:
            given = tuple(self._input_name(name) for name in inputs)
            if len(set(given)) < len(given):
                raise TypeError(f"Two of {list(inputs)} name the same input. Keep one.")
            with tf.init_scope():
                self._programs[key] = Program(self, given, observe)
        return self._programs[key], [*(state[name] for name in self.start), *inputs.values()]

    def _input_name(self, name: str) -> str:
        """A scene's constant also goes by its own name, in any letter case."""
        for candidate in (name, f"constants.{name.lower()}"):
            if candidate in self.defaults:
                return candidate
        raise TypeError(f"The step has no input '{name}'. Its inputs are {list(self.defaults)}.")


def _on_this_thread() -> AbstractContextManager[Any]:
    """Spares an eager call the hand-over to TensorFlow's pool; the kernels keep their threads.

    That executor cannot take tensors from another device.
    """
    context: AbstractContextManager[Any] = (
        tf.experimental.function_executor_type("SINGLE_THREADED_EXECUTOR")
        if tf.executing_eagerly() and _has_one_device()
        else nullcontext()
    )
    return context


@cache
def _has_one_device() -> bool:
    return len(tf.config.list_logical_devices()) == 1


def _spec(tensor: Any) -> Spec:
    return Spec(np.dtype(tensor.dtype.as_numpy_dtype), tuple(tensor.shape.as_list()))


def _tensors(arrays: Sequence[Any], specs: Sequence[Spec]) -> list[Any]:
    return [
        tf.constant(np.asarray(array, spec.dtype))
        for array, spec in zip(arrays, specs, strict=True)
    ]
