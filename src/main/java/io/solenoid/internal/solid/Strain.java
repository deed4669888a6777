package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The velocity gradient on the staggered grid, and the viscous stress that it causes. */
public final class Strain {
  private final Lattice cells;
  private final List<List<Expr>> slopes;

  public Strain(FieldFactory factory, BoundaryConditions sides, List<Expr> velocity) {
    cells = sides.cells();
    slopes =
        Lists.of(
            cells.dims(),
            a -> {
              Lattice faces = cells.faces(a);
              GhostCells ghosts = GhostCells.of(factory, sides, a);
              Expr distinct = faces.distinct(velocity.get(a));
              return Lists.of(
                  cells.dims(),
                  b ->
                      faces
                          .metric()
                          .gradient(
                              faces.stored(a == b ? distinct : ghosts.pad(distinct, b, true)), b));
            });
  }

  /** {@code du_a / dx_b} at the cells' centres. */
  public Expr centred(int a, int b) {
    return toCentres(slopes.get(a).get(b), a, b);
  }

  private static Expr toCentres(Expr field, int a, int b) {
    return a == b ? field : field.midpoints(a).midpoints(b);
  }

  /** {@code S_ab S_ab} at the cells' centres, where S is the rate of strain. */
  public Expr squared() {
    List<Expr> terms = new ArrayList<>();
    for (int a = 0; a < cells.dims(); a++) {
      terms.add(slopes.get(a).get(a).squared());
      for (int b = 0; b < a; b++) {
        terms.add(
            toCentres(slopes.get(a).get(b).plus(slopes.get(b).get(a)).squared(), a, b).times(0.5));
      }
    }
    return Expr.sum(terms);
  }

  /** A component of {@code div(nu (grad u + grad u^T))}, for a viscosity at the cells' centres. */
  public Expr acceleration(Expr viscosity, int a) {
    return transposed(viscosity, a)
        .plus(
            Expr.sum(
                Lists.of(
                    cells.dims(),
                    b -> {
                      Expr flux = slopes.get(a).get(b).times(onLinks(viscosity, a, b));
                      return cells
                          .faces(a)
                          .metric()
                          .divergence(a == b ? flux.zeroExtended(a, cells.isPeriodic(a)) : flux, b);
                    })));
  }

  /** A component of {@code div(nu grad u^T) - nu grad div u}, which is 0 where nu is uniform. */
  public Expr transposed(Expr viscosity, int a) {
    Expr own = Stencils.onFaces(cells, viscosity, a);
    return Expr.sum(
        Lists.of(
            cells.dims(),
            b -> {
              UnaryOperator<Expr> outflow =
                  flux ->
                      cells
                          .faces(a)
                          .metric()
                          .divergence(a == b ? flux.extended(a, cells.isPeriodic(a)) : flux, b);
              Expr slope = slopes.get(b).get(a);
              return outflow
                  .apply(slope.times(onLinks(viscosity, a, b)))
                  .minus(outflow.apply(slope).times(own));
            }));
  }

  /** At the centres if a is b, and otherwise on the edges between the faces across a and b. */
  private Expr onLinks(Expr centred, int a, int b) {
    return a == b ? centred : Stencils.onFaces(cells, Stencils.onFaces(cells, centred, a), b);
  }
}
