package io.solenoid.physics;

import io.solenoid.internal.tf.Expr;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The mean and the variance of a field over time, by West's weighted update (1979), which stays
 * accurate where the mean is far larger than the fluctuations. Immutable, and differentiable.
 */
public final class RunningMoments<T extends TFloating> {
  private final double weight;
  private final Operand<T> mean;
  private final Operand<T> variance;

  private RunningMoments(double weight, Operand<T> mean, Operand<T> variance) {
    this.weight = weight;
    this.mean = mean;
    this.variance = variance;
  }

  /** Of one field of any shape, with a weight such as the time that it stands for. */
  public static <T extends TFloating> RunningMoments<T> of(
      Ops tf, Operand<T> field, double weight) {
    return new RunningMoments<>(positive(weight), field, Expr.of(tf, field).zeros().<T>operand());
  }

  /** With one more field of that shape. */
  public RunningMoments<T> plus(Ops tf, Operand<T> field, double fieldWeight) {
    double share = positive(fieldWeight) / (weight + fieldWeight);
    Expr change = Expr.of(tf, field).minus(Expr.of(tf, mean));
    return new RunningMoments<>(
        weight + fieldWeight,
        Expr.of(tf, mean).plus(change.times(share)).<T>operand(),
        Expr.of(tf, variance).plus(change.squared().times(share)).times(1 - share).<T>operand());
  }

  /** The weighted mean of each sample. */
  public Operand<T> mean() {
    return mean;
  }

  /** The weighted mean of each sample's squared deviation. */
  public Operand<T> variance() {
    return variance;
  }

  private static double positive(double weight) {
    if (!(weight > 0 && Double.isFinite(weight))) {
      throw new IllegalArgumentException("A weight must be a positive number, not " + weight + ".");
    }
    return weight;
  }
}
