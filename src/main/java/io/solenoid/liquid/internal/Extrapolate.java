package io.solenoid.liquid.internal;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.ArrayList;
import java.util.List;

/**
 * Extends a velocity into the air. In each layer, a face that is not known takes the mean of the
 * known faces round it, if there are any.
 */
public record Extrapolate(
    FieldFactory factory, Lattice cells, List<Expr> values, List<Expr> known, int layers)
    implements FusedOp<Extrapolate.Known> {
  private static final Kernel KERNEL = Kernel.of("Extrapolate", Backward::adjoint);

  /** Velocity components, and the faces on which they are known. */
  public record Known(List<Expr> values, List<Expr> faces) {}

  @Override
  public Known definition() {
    List<Expr> spread = new ArrayList<>();
    List<Expr> reached = new ArrayList<>();
    for (int a = 0; a < factory.dims(); a++) {
      Lattice faces = cells.faces(a);
      Expr field = faces.distinct(values.get(a));
      Expr has = faces.distinct(known.get(a));
      for (int layer = 0; layer < layers; layer++) {
        Expr count = neighbourSum(has.cast(factory.type()).discreteChoice());
        Expr near = count.above(factory.number(0));
        Expr mean = neighbourSum(field.onlyWhere(has)).over(count.max(factory.number(1)));
        field = near.and(has.not()).select(mean, field);
        has = near;
      }
      spread.add(faces.stored(field));
      reached.add(faces.stored(has));
    }
    return new Known(spread, reached);
  }

  private Expr neighbourSum(Expr field) {
    Expr padded = field;
    for (int a = 0; a < factory.dims(); a++) {
      padded = padded.extended(a, cells.isPeriodic(a));
    }
    return Stencils.boxSum(padded, factory.dims());
  }

  @Override
  public Known fused() {
    Named outputs =
        KERNEL
            .on(factory, cells)
            .input("values", values)
            .input("known", known.stream().map(Expr::discreteChoice).toList())
            .attribute("layers", layers)
            .outputs();
    return new Known(
        outputs.faces("extended", cells, values.get(0)),
        outputs.faces("reached", cells, values.get(0)));
  }
}
