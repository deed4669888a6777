package io.solenoid.testing;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** Holds a fused op against its definition, in values and in the gradients to every input. */
public final class Implementations {
  /**
   * Under the sanitizers the definitions would take most of the time, and hold none of our native
   * code. There the instruction sets are compared with each other on the same cases.
   */
  private static final boolean SANITIZED = System.getProperty("sanitizer.preload") != null;

  private Implementations() {}

  /** For an op whose inputs are those of the lab. */
  public static <T extends TFloating, R> void compare(
      Lab<T> lab,
      RandomDomain setting,
      double tolerance,
      FusedOp<R> op,
      Function<R, List<Expr>> outputs) {
    compare(
        lab,
        setting,
        tolerance,
        domain -> Expr.<T>operands(outputs.apply(op.build(domain.implementation()))));
  }

  /** For any operator on the domain. */
  public static <T extends TFloating> void compare(
      Lab<T> lab,
      RandomDomain setting,
      double tolerance,
      Function<Domain, List<Operand<T>>> operator) {
    Function<Backend, List<Operand<?>>> valuesAndGradients =
        backend -> {
          List<Operand<T>> outputs = operator.apply(setting.domain().withBackend(backend));
          // With the inputs in the loss, those that the operator ignores have a gradient too.
          Operand<T> loss = lab.probe(Lists.join(outputs, lab.inputs()), 1);
          return Lists.join(List.copyOf(outputs), lab.gradients(loss, lab.inputs()));
        };
    List<Operand<?>> fused = valuesAndGradients.apply(Backend.NATIVE);
    // Each new set of fetches copies the whole graph, so these run while it is still small.
    Map<String, List<FieldArray>> actual = new LinkedHashMap<>();
    Kernels.onEachInstructionSet(set -> actual.put(set, lab.run(fused)));
    List<FieldArray> expected =
        lab.run(SANITIZED ? fused : valuesAndGradients.apply(Backend.GRAPH));
    actual.forEach(
        (set, values) ->
            Fields.assertAllClose(values, expected, tolerance, set + ", " + setting.summary()));
  }
}
