package io.solenoid.internal.shape;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Grid;
import io.solenoid.internal.runtime.SharedConstants.Part;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.stream.IntStream;

/** An endless cylinder along an axis. */
public record Rod(Quantity center, Quantity radius, Axis axis) implements Body {
  @Override
  public boolean isFixed() {
    return center.isFixed() && radius.isFixed();
  }

  @Override
  public void check(Grid grid) {
    center.requireVector("cylinder's center", grid.dims());
  }

  @Override
  public Expr center(FieldFactory factory, int along) {
    return center.component(factory, along);
  }

  @Override
  public Expr covers(FieldFactory factory, List<Expr> offset) {
    return Body.within(across(offset), radius.number(factory));
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    return Body.length(across(offset)).minus(radius.number(factory));
  }

  private List<Expr> across(List<Expr> offset) {
    return IntStream.range(0, offset.size())
        .filter(a -> a != axis.index())
        .mapToObj(offset::get)
        .toList();
  }

  @Override
  public void outline(Outline to) {
    to.shape(Part.ROD, axis.index(), this, List.of(radius.number(to.factory)));
  }
}
