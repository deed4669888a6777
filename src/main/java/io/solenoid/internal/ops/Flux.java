package io.solenoid.internal.ops;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;

/**
 * One explicit stage of finite-volume transport: {@code start - dt div(u q - diffusivity grad q)}
 * for each field q. A sample's control volume has its faces halfway to its neighbours. There q is
 * the mean of both, or under QUICK the upwind parabola of Leonard (1979).
 *
 * @param dt shaped to broadcast against a field, as the diffusivity is
 */
public record Flux(
    FieldFactory factory,
    boolean quick,
    List<Expr> start,
    List<Expr> fields,
    List<GhostCells> ghosts,
    List<Expr> velocity,
    Expr diffusivity,
    Expr dt)
    implements FusedOp<List<Expr>> {
  private static final Kernel KERNEL =
      Kernel.of(
          "Flux",
          backward -> {
            backward.adjoint("diffusivity", "outside", "dt");
            backward.set("start", backward.gradients().list("results"));
          });

  @Override
  public List<Expr> definition() {
    return Lists.of(
        fields.size(), i -> start.get(i).plus(rate(ghosts.get(i), fields.get(i)).times(dt)));
  }

  /** The rate of change of a stored field: minus the divergence of its flux. */
  private Expr rate(GhostCells ghostCells, Expr stored) {
    Lattice lattice = ghostCells.lattice();
    Expr field = lattice.distinct(stored);
    return lattice.stored(
        Expr.sum(
            Lists.of(
                lattice.dims(),
                a ->
                    flux(ghostCells, field, a)
                        .difference(a)
                        .times(-1 / lattice.grid().spacing(a)))));
  }

  private Expr flux(GhostCells ghostCells, Expr field, int axis) {
    Expr padded = ghostCells.padTwice(field, axis);
    Expr near = padded.trimmed(axis, 1, 1);
    Expr carrier = carrier(ghostCells.lattice(), axis);
    Expr value = near.midpoints(axis);
    if (quick) {
      Expr curvature = padded.difference(axis).difference(axis);
      // 1 where the flow comes from below, 0 where from above, and a half where there is none.
      Expr fromBelow = carrier.stopGradient().apply("Sign").plus(1).times(0.5).stopGradient();
      value =
          value.minus(
              curvature
                  .upper(axis)
                  .minus(curvature.difference(axis).times(fromBelow))
                  .times(0.125));
    }
    return carrier
        .times(value)
        .minus(
            near.difference(axis)
                .times(diffusivity)
                .times(1 / ghostCells.lattice().grid().spacing(axis)));
  }

  /** The velocity across the control volumes' faces. */
  private Expr carrier(Lattice lattice, int axis) {
    Lattice faces = lattice.faces(axis);
    int stagger = lattice.stagger();
    if (stagger == axis) {
      return Stencils.onFaces(lattice, faces.distinct(velocity.get(axis)), axis);
    }
    Expr across = faces.withPeriodicSeam(velocity.get(axis));
    return stagger == Lattice.CENTRED
        ? across
        : lattice.distinct(Stencils.onFaces(lattice, across, stagger));
  }

  @Override
  public List<Expr> fused() {
    Lattice cells = ghosts.get(0).lattice();
    List<Side> sides = Lattice.sidesOf(cells.grid());
    long[] fixed =
        Lists.bits(
            ghosts.size() * sides.size(),
            i -> ghosts.get(i / sides.size()).fixed().containsKey(sides.get(i % sides.size())));
    List<Expr> results =
        KERNEL
            .on(factory, cells)
            .input("velocity", velocity)
            .input("start", start)
            // Where the velocity carries itself, the kernel reads it once.
            .input("fields", fields.equals(velocity) ? List.of() : fields)
            .input("diffusivity", diffusivity.reshape(-1))
            .input("outside", GhostCells.table(factory, ghosts))
            .input("dt", dt.reshape(-1))
            .input("spacing", cells.spacing(factory.tf()))
            .attribute("staggers", GhostCells.staggers(ghosts))
            .attribute("fixed", fixed)
            .attribute("quick", quick ? 1 : 0)
            .outputs()
            .list("results");
    return Lists.of(
        fields.size(), i -> ghosts.get(i).lattice().shaped(results.get(i), fields.get(i)));
  }
}
