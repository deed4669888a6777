package io.solenoid.internal.solid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * What walls do to one scalar: the fluxes that sides prescribe, and the values that obstacles hold.
 */
public record ScalarWalls(FieldFactory factory, Geometry geometry, String scalar) {
  /**
   * The rate at which the sides' fluxes raise the cells that no obstacle covers; none without any.
   */
  public List<Expr> fluxRate() {
    return geometry
        .sides()
        .fluxRate(factory, scalar)
        .map(rate -> rate.onlyWhere(geometry.masks().solid(factory.tf()).not()))
        .stream()
        .toList();
  }

  private boolean isHeld() {
    return geometry.immersed().fixes(scalar);
  }

  private Expr heldCells(FieldFactory in) {
    return geometry
        .immersed()
        .fixing(in, scalar, Lattice.CENTRED)
        .above(in.number(0))
        .and(geometry.masks().solid(in.tf()));
  }

  /** The field with the obstacles' values in the cells that they cover. */
  public Expr heldInCells(Expr field) {
    return isHeld()
        ? heldCells(factory).select(geometry.immersed().wallValue(factory, scalar), field)
        : field;
  }

  /**
   * The cells of implicit diffusion: air where they are held, solid where they insulate, and else
   * fluid.
   */
  public Expr kinds(Ops tf, Masks insulating) {
    Expr fluid = insulating.solid(tf).not().cast(DataType.DT_UINT8);
    return isHeld()
        ? heldCells(factory.in(tf)).select(fluid.number(SharedConstants.AIR), fluid)
        : fluid;
  }

  /**
   * The share of each face that conducts: all of it beside a smooth obstacle that holds a value.
   */
  public Expr conductingShare(int axis) {
    ImmersedBoundary immersed = geometry.immersed();
    if (immersed.count() == 0) {
      return factory.number(1);
    }
    Expr open = immersed.aperture(factory, axis);
    return isHeld() ? immersed.fixing(factory, scalar, axis).max(open) : open;
  }
}
