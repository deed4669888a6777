package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.runtime.SharedConstants.Part;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** A sphere, or a disc in 2D. */
public record Ball(Quantity center, Quantity radius) implements Body {
  @Override
  public boolean isFixed() {
    return center.isFixed() && radius.isFixed();
  }

  @Override
  public void check(Grid grid) {
    center.requireVector("sphere's center", grid.dims());
  }

  @Override
  public Expr center(FieldFactory factory, int axis) {
    return center.component(factory, axis);
  }

  @Override
  public Expr covers(FieldFactory factory, List<Expr> offset) {
    return Body.within(offset, radius.number(factory));
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    return Body.length(offset).minus(radius.number(factory));
  }

  @Override
  public void outline(Outline to) {
    to.shape(Part.BALL, 0, this, List.of(radius.number(to.factory)));
  }
}
