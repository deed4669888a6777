package io.solenoid.train;

import io.solenoid.internal.tf.Expr;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** A learning rate that follows the number of updates. Immutable. */
public final class LearningRate {
  /** From the updates so far, in float64. */
  final UnaryOperator<Expr> formula;

  private LearningRate(UnaryOperator<Expr> formula) {
    this.formula = formula;
  }

  /** The same rate throughout. */
  public static LearningRate constant(double rate) {
    requireRate(rate);
    return new LearningRate(done -> done.number(rate));
  }

  /**
   * Falls along half a cosine from the first rate to the last, which it reaches after so many
   * updates and then keeps.
   */
  public static LearningRate cosine(double first, double last, int updates) {
    requireRate(first);
    requireRate(last);
    Counts.atLeast(1, updates, "updates of a schedule");
    return new LearningRate(
        done ->
            done.times(1.0 / updates)
                .min(done.number(1))
                .times(Math.PI)
                .apply("Cos")
                .plus(1)
                .times((first - last) / 2)
                .plus(last));
  }

  /** Falls smoothly by this factor in each span of so many updates. */
  public static LearningRate exponential(double first, double factor, int updates) {
    requireRate(first);
    Counts.atLeast(1, updates, "updates of a schedule");
    if (!(factor > 0 && factor <= 1)) {
      throw new IllegalArgumentException(
          "The factor of a learning rate must be above 0 and at most 1, not " + factor + ".");
    }
    return new LearningRate(
        done -> done.times(Math.log(factor) / updates).apply("Exp").times(first));
  }

  /** Any function of the number of updates so far, a scalar that starts at 0. */
  public static LearningRate of(BiFunction<Ops, Operand<TFloat64>, Operand<TFloat64>> function) {
    return new LearningRate(done -> Expr.of(done.tf(), function.apply(done.tf(), done.operand())));
  }

  /** This schedule for so many updates, and then another, which counts its own from 0. */
  public LearningRate then(int updates, LearningRate next) {
    Counts.atLeast(0, updates, "updates of a schedule");
    return new LearningRate(
        done ->
            done.below(done.number(updates))
                .select(formula.apply(done), next.formula.apply(done.plus(-updates))));
  }

  /** This schedule, times a factor that rises linearly to 1 over the first updates. */
  public LearningRate warmUp(int updates) {
    Counts.atLeast(1, updates, "updates of a warm-up");
    return new LearningRate(
        done -> formula.apply(done).times(done.plus(1).times(1.0 / updates).min(done.number(1))));
  }

  private static void requireRate(double rate) {
    if (!(rate >= 0 && Double.isFinite(rate))) {
      throw new IllegalArgumentException("A learning rate must be 0 or more, not " + rate + ".");
    }
  }
}
