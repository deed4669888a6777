"""A Keras network learns a drag that the solver lacks, by backpropagation through 8 steps."""

import keras
import solenoid
import tensorflow as tf

step = solenoid.load("out/flow")  # solenoid export examples/python/flow.yaml --out out/flow
net = keras.Sequential([keras.layers.Conv2D(8, 3, padding="same"), keras.layers.Conv2D(1, 1)])
adam = keras.optimizers.Adam(1e-2)


@tf.function  # type: ignore[untyped-decorator]
def update() -> tf.Tensor:
    truth = state = step.start(4) | {"u": tf.random.normal([4, 24, 33])}
    with tf.GradientTape() as tape:
        for _ in range(8):
            truth = step(truth, drag=1)
            state = step(state | {"u": state["u"] + 0.1 * net(state["u"][..., None])[..., 0]})
        loss = tf.reduce_mean((state["u"] - truth["u"]) ** 2)
    adam.apply(tape.gradient(loss, net.trainable_variables), net.trainable_variables)
    return loss


print(*(f"{update():.2e}" for _ in range(150)), sep="\n")
