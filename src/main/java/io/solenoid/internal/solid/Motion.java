package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * A prescribed motion. The displacement is {@code velocity t + acceleration t^2 / 2 + path(t)}. The
 * rotation is {@code spin t}, or else {@code angle(t)}.
 *
 * @param pivot the axis about which the angle turns
 */
public record Motion(
    Quantity velocity,
    Quantity acceleration,
    Quantity spin,
    Quantity path,
    Quantity angle,
    int pivot) {
  public static final Motion NONE =
      new Motion(Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, 2);

  /**
   * A one-sided difference of fourth order, which never looks before time 0. These weigh the
   * changes since its first sample, so that a constant gives exactly 0.
   */
  private static final double[] DIFFERENCE = {4, -3, 4.0 / 3, -0.25};

  /** Its spacing as a share of dt; and outside a step, as a share of the time. */
  private static final double SHARE_OF_DT = 1.0 / 32;

  private static final double SHARE_OF_TIME = 1e-6;

  private static final double STEP_AT_START = 1e-9;

  public Motion withVelocity(Quantity newVelocity) {
    return new Motion(newVelocity, acceleration, spin, path, angle, pivot);
  }

  public Motion withAcceleration(Quantity newAcceleration) {
    return new Motion(velocity, newAcceleration, spin, path, angle, pivot);
  }

  public Motion withSpin(Quantity newSpin) {
    return new Motion(velocity, acceleration, newSpin, path, angle, pivot);
  }

  public Motion withPath(Quantity newPath) {
    return new Motion(velocity, acceleration, spin, newPath, angle, pivot);
  }

  public Motion withAngle(Quantity newAngle, int newPivot) {
    return new Motion(velocity, acceleration, spin, path, newAngle, newPivot);
  }

  /** Only a round body's spin may vary, since no other's pose would follow from the time alone. */
  void check(Grid grid, boolean round, boolean free) {
    if (velocity.variesInTime() || acceleration.variesInTime() || (spin.variesInTime() && !round)) {
      throw new IllegalArgumentException(
          "An obstacle's velocity and acceleration cannot vary in time, and only a sphere's spin"
              + " can. Give it a path or an angle, from which they follow.");
    }
    velocity.requireVector("obstacle's velocity", grid.dims());
    acceleration.requireVector("obstacle's acceleration", grid.dims());
    path.requireVector("obstacle's path", grid.dims(), Quantity.Varying.IN_TIME);
    angle.requireNumber("obstacle's angle", Quantity.Varying.IN_TIME);
    if (grid.dims() == 2) {
      spin.requireNumber("obstacle's spin in 2D", Quantity.Varying.IN_TIME);
    } else {
      spin.requireVector("obstacle's spin", 3, Quantity.Varying.IN_TIME);
    }
    if (!angle.isZero() && !spin.isZero() && !free) {
      throw new IllegalArgumentException(
          "An obstacle takes a spin or an angle, not both. Add the spin times the time to its"
              + " angle.");
    }
    if (pivot != 2 && grid.dims() == 2) {
      throw new IllegalArgumentException("In 2D an obstacle can only turn about z.");
    }
  }

  List<Quantity> quantities() {
    return List.of(velocity, acceleration, spin, path, angle);
  }

  Pose at(Clock clock) {
    return new Posed(this, clock);
  }

  private record Posed(Motion motion, Clock clock) implements Pose {
    /** A control changes in jumps, from which no velocity follows. */
    private Clock uncontrolled(Quantity time) {
      return new Clock(
          time,
          clock.dt(),
          (name, fallback) -> {
            throw new IllegalArgumentException(
                "An obstacle's path and angle cannot read the control '"
                    + name
                    + "', since its velocity would not follow. Make them functions of the time.");
          });
    }

    @Override
    public Expr displacement(FieldFactory factory, int axis) {
      // A body that stays in place must not read the time, or its arrays could not be constants.
      Expr t =
          motion.velocity.isZero() && motion.acceleration.isZero()
              ? factory.number(0)
              : clock.time().number(factory);
      Expr steady =
          motion
              .velocity
              .component(factory, axis)
              .plus(motion.acceleration.component(factory, axis).times(t).times(0.5))
              .times(t);
      return motion.path.isZero(axis)
          ? steady
          : steady.plus(motion.path.at(uncontrolled(clock.time())).component(factory, axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      if (!motion.angle.isZero()) {
        return Rotation.about(
            aboutPivot(factory.number(1)),
            motion.angle.at(uncontrolled(clock.time())).number(factory));
      }
      List<Expr> rate = spin(factory);
      Expr speed = Expr.sum(rate.stream().map(Expr::squared).toList()).plus(1e-300).sqrt();
      return Rotation.about(
          rate.stream().map(part -> part.over(speed)).toList(),
          speed.times(clock.time().number(factory)));
    }

    @Override
    public Expr velocity(FieldFactory factory, int axis) {
      Expr sum = motion.velocity.component(factory, axis);
      if (!motion.acceleration.isZero()) {
        sum =
            sum.plus(
                motion.acceleration.component(factory, axis).times(clock.time().number(factory)));
      }
      return motion.path.variesInTime() && !motion.path.isZero(axis)
          ? sum.plus(rate(factory, then -> motion.path.at(then).component(factory.precise(), axis)))
          : sum;
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      if (motion.angle.variesInTime()) {
        return aboutPivot(rate(factory, then -> motion.angle.at(then).number(factory.precise())));
      }
      Quantity now = motion.spin.at(clock);
      return factory.dims() == 3
          ? Lists.of(3, a -> now.component(factory, a))
          : aboutPivot(now.number(factory));
    }

    private List<Expr> aboutPivot(Expr length) {
      return Lists.of(3, a -> a == motion.pivot ? length : length.number(0));
    }

    /**
     * A derivative in time, by finite differences in float64, since eager sessions have no other.
     */
    private Expr rate(FieldFactory factory, Function<Clock, Expr> value) {
      Expr t = clock.time().number(factory.precise());
      Expr dt = clock.dt().number(factory.precise());
      Expr step =
          dt.is(0)
              .select(
                  t.is(0).select(t.number(STEP_AT_START), t.abs().times(SHARE_OF_TIME)),
                  dt.times(SHARE_OF_DT))
              .withoutInfluence();
      IntFunction<Expr> sample =
          i -> value.apply(uncontrolled(Quantity.of(t.plus(step.times(i)).reshape(-1).operand())));
      Expr first = sample.apply(0);
      return Expr.sum(
              Lists.of(
                  DIFFERENCE.length, i -> sample.apply(i + 1).minus(first).times(DIFFERENCE[i])))
          .over(step)
          .cast(factory.type());
    }
  }
}
