package io.solenoid.geometry;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Lattice;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import java.util.List;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** The distinct samples of a lattice, in float64, so that both precisions see the same cells. */
@Internal
public record Points(Ops tf, Lattice lattice) {
  public Space space() {
    return new Space(tf, DataType.DT_DOUBLE, lattice.dims());
  }

  /** From a centre to each point. On a periodic axis, from the centre's nearest image. */
  List<Expr> offsetFrom(List<Expr> center) {
    Grid grid = lattice.grid();
    return Lists.of(
        lattice.dims(),
        a -> {
          Expr offset =
              space()
                  .along(a, lattice.count(a), i -> (i + lattice.offset(a)) * grid.spacing(a))
                  .minus(center.get(a));
          if (!lattice.isPeriodic(a)) {
            return offset;
          }
          Expr laps = offset.times(1 / grid.size(a)).plus(0.5).floor().frozen();
          return offset.minus(laps.times(grid.size(a)));
        });
  }
}
