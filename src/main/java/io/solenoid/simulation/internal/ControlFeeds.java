package io.solenoid.simulation.internal;

import io.solenoid.grid.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;

/** Placeholders for the controls of a simulation's steps, and the numbers that they are fed. */
final class ControlFeeds {
  private final Ops tf;
  private final Map<List<Object>, Operand<TFloat64>> placeholders = new HashMap<>();

  ControlFeeds(Ops tf) {
    this.tf = tf;
  }

  /** A placeholder for each control. Controls of the same names and lengths get the same ones. */
  Map<String, Operand<TFloat64>> placeholders(Map<String, Value> controls) {
    Map<String, Operand<TFloat64>> found = new HashMap<>();
    controls.forEach(
        (name, value) -> {
          if (!value.quantity().isFixed()) {
            throw new IllegalArgumentException(
                "A simulation's control '"
                    + name
                    + "' must be plain numbers, not "
                    + value
                    + ". Use Smoke.step for operands.");
          }
          int length = value.quantity().numbers().length;
          found.put(
              name,
              placeholders.computeIfAbsent(
                  List.of(name, length),
                  unused ->
                      tf.placeholder(
                          TFloat64.class,
                          Placeholder.shape(length == 1 ? Shape.scalar() : Shape.of(length)))));
        });
    return found;
  }

  /** Runs with these controls fed. */
  <R> R run(Map<String, Value> controls, Session.Runner runner, Function<Session.Runner, R> run) {
    List<Tensor> fed = new ArrayList<>();
    try {
      placeholders(controls)
          .forEach(
              (name, placeholder) -> {
                double[] numbers = Objects.requireNonNull(controls.get(name)).quantity().numbers();
                fed.add(
                    numbers.length == 1
                        ? TFloat64.scalarOf(numbers[0])
                        : TFloat64.vectorOf(numbers));
                runner.feed(placeholder, fed.get(fed.size() - 1));
              });
      return run.apply(runner);
    } finally {
      fed.forEach(Tensor::close);
    }
  }
}
