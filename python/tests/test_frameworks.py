"""Three steps and their gradients in each framework, against those of a graph in Java."""

import subprocess
import sys
from pathlib import Path

import jax
import keras
import numpy as np
import pytest
import solenoid
import solenoid.jax
import solenoid.torch
import tensorflow as tf
import torch

jax.config.update("jax_enable_x64", True)
STEPS = 3


def section(arrays, prefix):
    return {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}


def rollout(step, sources, weights, convert):
    """The last state with its outputs, and their sum with the weights."""
    state = step.start(2) | section(sources, "state/")
    inputs = section(sources, "input/")
    for _ in range(STEPS - 1):
        state = step(state, **inputs)
    state, outputs = step.observe(state, **inputs)
    results = state | outputs
    return results, [results[name] * convert(weight) for name, weight in weights.items()]


def in_tensorflow(folder, given, weights, wrap=lambda function: function):
    step = solenoid.load(folder)

    def run(sources):
        with tf.GradientTape() as tape:
            tape.watch(sources)
            results, terms = rollout(step, sources, weights, tf.constant)
            loss = sum(map(tf.reduce_sum, terms))
        return results, tape.gradient(loss, sources)

    return wrap(run)({name: tf.constant(value) for name, value in given.items()})


def in_a_tf_function(folder, given, weights):
    return in_tensorflow(folder, given, weights, tf.function)


def in_jax(folder, given, weights):
    step = solenoid.jax.load(folder)

    def loss(sources):
        results, terms = rollout(step, sources, weights, np.asarray)
        return sum(term.sum() for term in terms), results

    gradients, results = jax.jit(jax.grad(loss, has_aux=True))(given)
    return results, gradients


def in_torch(folder, given, weights):
    sources = {name: torch.tensor(value, requires_grad=True) for name, value in given.items()}
    results, terms = rollout(solenoid.torch.load(folder), sources, weights, torch.tensor)
    sum(term.sum() for term in terms).backward()
    return {n: v.detach() for n, v in results.items()}, {n: v.grad for n, v in sources.items()}


@pytest.mark.parametrize("framework", [in_tensorflow, in_a_tf_function, in_jax, in_torch])
@pytest.mark.parametrize("case", ["wake", "control-3d", "liquid"])
def test_values_and_gradients_equal_those_of_java(cases, case, framework):
    java = np.load(cases / case / "java.npz")
    results, gradients = framework(cases / case, section(java, "given/"), section(java, "weight/"))
    found = {f"result/{n}": v for n, v in results.items()}
    found |= {f"gradient/{n}": v for n, v in gradients.items()}
    tolerance = 2e-5 if case == "wake" else 1e-11
    wanted = [name for name in java if name.startswith(("result/", "gradient/"))]
    assert len(wanted) >= 5
    for name in wanted:
        scale = np.abs(java[name]).max()
        assert scale > 0, name
        np.testing.assert_allclose(found[name], java[name], 0, tolerance * scale, err_msg=name)


def test_jax_scans_and_maps_the_step(cases):
    step = solenoid.jax.load(cases / "wake")

    def energy(speed):
        end, _ = jax.lax.scan(lambda s, _: (step(s, U=speed), None), step.start(), length=3)
        return (end["u"] ** 2).sum()

    slopes = np.asarray(jax.vmap(jax.grad(energy))(np.array([0.5, 1.0])))
    difference = float(energy(1.01) - energy(0.99)) / 0.02
    assert slopes[1] == pytest.approx(difference, rel=1e-3)
    assert slopes[0] == pytest.approx(difference / 2, rel=0.1)


def test_keras_fits_a_model_that_holds_the_step(cases):
    step = solenoid.load(cases / "wake")

    def flow(speed):
        return step(step.start(4), U=speed[:, 0])["u"]

    class Flow(keras.Model):
        def __init__(self):
            super().__init__()
            self.gain = keras.layers.Dense(1, use_bias=False, kernel_initializer="ones")

        def call(self, setting):
            return flow(self.gain(setting))

    settings = np.array([[0.2], [0.4], [0.6], [0.8]], np.float32)
    model = Flow()
    model.compile(keras.optimizers.SGD(1.0), "mse", jit_compile=False)
    model.fit(settings, flow(0.7 * settings), batch_size=4, epochs=25, verbose=0)
    assert model.gain.kernel.numpy().item() == pytest.approx(0.7, abs=1e-3)


def test_a_source_adds_particles(cases):
    step = solenoid.load(cases / "tap")
    state = step.start()
    for _ in range(5):
        state = step(state)
    assert np.sum(state["present"]) > np.sum(step.start()["present"])


def test_an_input_without_a_gradient_gets_a_warning(cases):
    message = "no gradient to its input constants.r"
    step = solenoid.jax.load(cases / "whole-cells")
    with pytest.warns(UserWarning, match=message):
        jax.grad(lambda r: step(step.start(), r=r)["u"].sum())(3.0)
    other = solenoid.torch.load(cases / "whole-cells")
    with pytest.warns(UserWarning, match=message):
        other(other.start(), r=torch.tensor(3.0, requires_grad=True))


def test_the_example_learns_in_25_lines(cases, tmp_path):
    example = Path(__file__).parents[2] / "examples" / "python" / "damping.py"
    assert len(example.read_text().splitlines()) <= 25
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "flow").symlink_to(cases / "example")
    printed = subprocess.run(
        [sys.executable, example], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    losses = np.array(printed.stdout.split(), float)
    assert losses[-10:].mean() < losses[0] / 20
