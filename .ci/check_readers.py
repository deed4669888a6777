"""Checks that stock Python TensorFlow and TensorBoard read what Solenoid writes."""

import argparse
from pathlib import Path

import numpy as np
import tensorflow as tf
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator


def check_saved_model(folder: Path) -> None:
    """The exported stock ops must give what the native kernels gave in Java."""
    example = np.load(folder / "example.npz")
    model = tf.saved_model.load(str(folder))
    inputs = {name: tf.constant(example[name]) for name in ("u", "v", "viscosity")}
    outputs = model.signatures["serving_default"](**inputs)
    for name in ("u", "v"):
        expected = example[f"next_{name}"]
        assert np.abs(expected - example[name]).max() > 0.1, "the step did nothing"
        np.testing.assert_allclose(outputs[f"next_{name}"], expected, atol=1e-3)
        print(f"{name}: within {np.abs(outputs[f'next_{name}'] - expected).max():.1e}")


def check_events(folder: Path) -> None:
    """Each step's loss must be there once, as the checkpoint has it."""
    losses = np.load(folder / "checkpoint.npz")["losses"][:, 0]
    events = EventAccumulator(str(folder)).Reload().Scalars("loss")
    assert [event.step for event in events] == list(range(1, len(losses) + 1))
    np.testing.assert_allclose([event.value for event in events], losses, rtol=1e-6)
    print(f"TensorBoard read {len(events)} steps")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("saved_model", type=Path)
    parser.add_argument("training_run", type=Path)
    arguments = parser.parse_args()
    check_saved_model(arguments.saved_model)
    check_events(arguments.training_run)


if __name__ == "__main__":
    main()
