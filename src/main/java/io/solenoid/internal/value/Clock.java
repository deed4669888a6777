package io.solenoid.internal.value;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * What a value that varies in time is evaluated at: a time for each entry, and the controls.
 *
 * @param dt the step that this time belongs to, or 0
 * @param poses of the free bodies, in their order; none leaves them where they start
 */
public record Clock(Quantity time, Quantity dt, Controls controls, List<Pose> poses) {
  /** At time 0, with each control's fallback. */
  public static final Clock START = new Clock(Quantity.ZERO, Quantity.ZERO, Controls.FALLBACKS);

  /**
   * A one-sided difference of fourth order, which never looks before time 0. These weigh the
   * changes since its first sample, so that a constant gives exactly 0.
   */
  private static final double[] DIFFERENCE = {4, -3, 4.0 / 3, -0.25};

  /** Its spacing as a share of dt; and outside a step, as a share of the time. */
  private static final double SHARE_OF_DT = 1.0 / 32;

  private static final double SHARE_OF_TIME = 1e-6;

  private static final double STEP_AT_START = 1e-9;

  public Clock(Quantity time, Quantity dt, Controls controls) {
    this(time, dt, controls, List.of());
  }

  public Clock at(Quantity newTime) {
    return new Clock(newTime, dt, controls, poses);
  }

  public Clock with(List<Pose> newPoses) {
    return new Clock(time, dt, controls, newPoses);
  }

  /** For a motion. A control changes in jumps, from which no velocity follows. */
  public Clock uncontrolled() {
    return new Clock(
        time,
        dt,
        (name, fallback) -> {
          throw new IllegalArgumentException(
              "An obstacle's path, angle and deformation cannot read the control '"
                  + name
                  + "', since its velocity would not follow. Make them functions of the time.");
        });
  }

  /**
   * A motion's derivative in time, by finite differences in float64, since eager sessions have no
   * other.
   */
  public Expr rate(FieldFactory factory, Function<Clock, Expr> value) {
    Expr t = time.number(factory.precise());
    Expr length = dt.number(factory.precise());
    Expr step =
        length
            .is(0)
            .select(
                t.is(0).select(t.number(STEP_AT_START), t.abs().times(SHARE_OF_TIME)),
                length.times(SHARE_OF_DT))
            .withoutInfluence();
    IntFunction<Expr> sample =
        i ->
            value.apply(
                uncontrolled().at(Quantity.of(t.plus(step.times(i)).reshape(-1).operand())));
    Expr first = sample.apply(0);
    return Expr.sum(
            Lists.of(DIFFERENCE.length, i -> sample.apply(i + 1).minus(first).times(DIFFERENCE[i])))
        .over(step)
        .cast(factory.type());
  }
}
