package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.shape.Deformation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A prescribed motion. The displacement is {@code velocity t + acceleration t^2 / 2 + path(t)}. The
 * rotation is {@code spin t}, or else {@code angle(t)}.
 *
 * @param pivot the axis about which the angle turns
 * @param deformation in its own axes, before it is turned and displaced; null for a rigid body
 */
public record Motion(
    Quantity velocity,
    Quantity acceleration,
    Quantity spin,
    Quantity path,
    Quantity angle,
    int pivot,
    @Nullable Deformation deformation) {
  public static final Motion NONE =
      new Motion(
          Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, Quantity.ZERO, 2, null);

  public Motion withVelocity(Quantity newVelocity) {
    return new Motion(newVelocity, acceleration, spin, path, angle, pivot, deformation);
  }

  public Motion withAcceleration(Quantity newAcceleration) {
    return new Motion(velocity, newAcceleration, spin, path, angle, pivot, deformation);
  }

  public Motion withSpin(Quantity newSpin) {
    return new Motion(velocity, acceleration, newSpin, path, angle, pivot, deformation);
  }

  public Motion withPath(Quantity newPath) {
    return new Motion(velocity, acceleration, spin, newPath, angle, pivot, deformation);
  }

  public Motion withAngle(Quantity newAngle, int newPivot) {
    return new Motion(velocity, acceleration, spin, path, newAngle, newPivot, deformation);
  }

  public Motion withDeformation(Deformation given) {
    return new Motion(velocity, acceleration, spin, path, angle, pivot, given);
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
          : steady.plus(motion.path.at(clock.uncontrolled()).component(factory, axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      if (!motion.angle.isZero()) {
        return Rotation.about(
            aboutPivot(factory.number(1)), motion.angle.at(clock.uncontrolled()).number(factory));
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
          ? sum.plus(
              clock.rate(factory, then -> motion.path.at(then).component(factory.precise(), axis)))
          : sum;
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      if (motion.angle.variesInTime()) {
        return aboutPivot(
            clock.rate(factory, then -> motion.angle.at(then).number(factory.precise())));
      }
      Quantity now = motion.spin.at(clock);
      return factory.dims() == 3
          ? Lists.of(3, a -> now.component(factory, a))
          : aboutPivot(now.number(factory));
    }

    private List<Expr> aboutPivot(Expr length) {
      return Lists.of(3, a -> a == motion.pivot ? length : length.number(0));
    }
  }
}
