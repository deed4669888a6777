package io.solenoid.internal.tf;

import io.solenoid.internal.Lists;
import io.solenoid.internal.program.Symbols;
import io.solenoid.internal.runtime.Implementation;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.ExecutionEnvironment;
import org.tensorflow.Output;
import org.tensorflow.op.Ops;

/**
 * While one is open on a thread, {@link Expr} notes pointwise and stencil ops as formulas. Where a
 * kernel or a stock op needs their values, all that lead to those become one general fused op,
 * whose adjoint is derived from the same formulas.
 *
 * <pre>{@code
 * try (Fusion fusion = Fusion.open(tf, implementation)) {
 *   return fusion.result(field.difference(0).times(rate));
 * }
 * }</pre>
 */
public final class Fusion implements AutoCloseable {
  /** A larger constant that is not uniform costs less as a part of a program than as an array. */
  private static final int MOST_FOLDED = 4096;

  private static final ThreadLocal<@Nullable Fusion> current = new ThreadLocal<>();

  final Symbols symbols;

  /** Whether it is inside a gradient rule, where no tensor can be asked for its shape. */
  final boolean locked;

  private final @Nullable Fusion outer = current.get();
  private final ExecutionEnvironment env;

  /** Null where stock ops are built. */
  private final @Nullable Programs programs;

  private final boolean nested;

  private Fusion(Ops tf, boolean on, boolean locked, @Nullable Fusion joined) {
    this.locked = locked;
    env = tf.scope().env();
    nested = joined != null;
    symbols = joined != null ? joined.symbols : new Symbols(MOST_FOLDED);
    programs = joined != null ? joined.programs : on ? new Programs(locked) : null;
    current.set(this);
  }

  /** Inside another it joins that one, and leaves its results as formulas. */
  public static Fusion open(Ops tf, Implementation implementation) {
    boolean on = implementation == Implementation.NATIVE;
    Fusion joined = on ? on(tf) : null;
    return new Fusion(tf, on, joined != null && joined.locked, joined);
  }

  /** One that shares no op with any other. */
  static Fusion apart(Ops tf, boolean on) {
    return new Fusion(tf, on, false, null);
  }

  /** For a gradient rule. Only the tensors whose shape is {@link Expr#known} enter its formulas. */
  public static Fusion inRule(Ops tf, boolean on) {
    return new Fusion(tf, on, true, null);
  }

  static @Nullable Fusion on(Ops tf) {
    Fusion fusion = current.get();
    return fusion != null && fusion.programs != null && fusion.env.equals(tf.scope().env())
        ? fusion
        : null;
  }

  public static boolean isOn(Ops tf) {
    return on(tf) != null;
  }

  static boolean isOpen() {
    return current.get() != null;
  }

  private static Programs programs(Ops tf) {
    Fusion fusion = on(tf);
    return fusion == null || fusion.programs == null ? new Programs(false) : fusion.programs;
  }

  static Output<?> shapedTensor(Expr formula) {
    return programs(formula.tf()).shaped(List.of(formula)).get(0).output();
  }

  /** The values as tensors, by one op at most. Their static shapes may be unknown. */
  public static List<Expr> tensors(List<Expr> values) {
    return values.isEmpty() ? values : programs(values.get(0).tf()).build(values);
  }

  /** The value, computed once for all that use it. */
  public static Expr stored(Expr value) {
    return stored(List.of(value)).get(0);
  }

  /** The same for several, by one op. */
  public static List<Expr> stored(List<Expr> values) {
    List<Expr> unused = tensors(values);
    return values;
  }

  /** The values for a caller outside: tensors with their static shapes, by one op at most. */
  public List<Expr> results(List<Expr> values) {
    return nested || programs == null ? values : programs.forCaller(values);
  }

  public Expr result(Expr value) {
    return results(List.of(value)).get(0);
  }

  /**
   * The gradients to some inputs of a kernel, each summed over the batch if that shares its input.
   */
  public List<Expr> gradients(List<Expr> values, List<Expr> inputs) {
    return programs == null
        ? Lists.of(values.size(), i -> values.get(i).summedLike(inputs.get(i)))
        : programs.summed(values, inputs);
  }

  @Override
  public void close() {
    if (outer == null) {
      current.remove();
    } else {
      current.set(outer);
    }
  }

  /**
   * The values as inputs of later formulas. Unlike {@link #stored}, this also holds for a few
   * numbers, which each op would otherwise compute again from all that they came from.
   */
  public static List<Expr> detached(List<Expr> values) {
    List<Expr> tensors = tensors(values);
    return Lists.of(
        values.size(),
        i ->
            values.get(i).tensor != null
                ? values.get(i)
                : tensors.get(i).knownParameter(values.get(i).staticShape().asArray()));
  }
}
