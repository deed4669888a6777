package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** A prescribed motion, with a constant acceleration and a constant angular velocity. */
public record Motion(Quantity velocity, Quantity acceleration, Quantity spin) {
  public static final Motion NONE = new Motion(Quantity.ZERO, Quantity.ZERO, Quantity.ZERO);

  void check(Grid grid) {
    velocity.requireVector("obstacle's velocity", grid.dims());
    acceleration.requireVector("obstacle's acceleration", grid.dims());
    if (grid.dims() == 2) {
      spin.requireNumber("obstacle's spin in 2D");
    } else {
      spin.requireVector("obstacle's spin", 3);
    }
  }

  Pose at(Quantity time) {
    return new Pose() {
      @Override
      public Expr displacement(FieldFactory factory, int axis) {
        Expr t = time.number(factory);
        return velocity
            .component(factory, axis)
            .plus(acceleration.component(factory, axis).times(t).times(0.5))
            .times(t);
      }

      @Override
      public Rotation rotation(FieldFactory factory) {
        List<Expr> rate = spin(factory);
        Expr speed = Expr.sum(rate.stream().map(Expr::squared).toList()).plus(1e-300).sqrt();
        return new Rotation(
            rate.stream().map(part -> part.over(speed)).toList(),
            speed.times(time.number(factory)));
      }

      @Override
      public Expr velocity(FieldFactory factory, int axis) {
        Expr initial = velocity.component(factory, axis);
        return acceleration.isZero()
            ? initial
            : initial.plus(acceleration.component(factory, axis).times(time.number(factory)));
      }

      @Override
      public List<Expr> spin(FieldFactory factory) {
        return factory.dims() == 3
            ? Lists.of(3, a -> spin.component(factory, a))
            : List.of(factory.number(0), factory.number(0), spin.number(factory));
      }
    };
  }
}
