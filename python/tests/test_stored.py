"""An export of version 1 still loads. It was written without kernels, so it holds no library."""

import shutil
from pathlib import Path

import numpy as np
import solenoid
import tensorflow as tf

STORED = Path(__file__).parents[2] / "src/test/resources/io/solenoid/stored/1"


def test_a_uniform_force_gives_its_exact_velocity_and_gradient(tmp_path: Path) -> None:
    shutil.unpack_archive(STORED / "export.zip", tmp_path)
    step = solenoid.load(tmp_path)
    assert step.inputs == {"dt": 0.1, "constants.push": 2}
    push = tf.constant(3.0, tf.float64)
    with tf.GradientTape() as tape:
        tape.watch(push)
        state = step(step(step.start(), push=push), push=push, dt=0.2)
        mean = tf.reduce_mean(state["u"])
    np.testing.assert_allclose(state["time"], 0.3)
    np.testing.assert_allclose(state["u"], 3 * 0.3, rtol=1e-5)
    np.testing.assert_allclose(tape.gradient(mean, push), 0.3, rtol=1e-5)
