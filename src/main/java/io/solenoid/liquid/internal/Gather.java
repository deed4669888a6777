package io.solenoid.liquid.internal;

import io.solenoid.grid.Boundary;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.Collections;
import java.util.List;

/**
 * The grid-to-particle transfer, and the particles' advection. The new velocity is {@code after +
 * keep (v - before)}, which is FLIP for a keep of 1 and PIC for 0 (Zhu and Bridson 2005).
 *
 * @param carrier the velocity that moves the particles
 * @param dt {@code [batch or 1, 1, 1]}
 */
public record Gather(
    FieldFactory factory,
    BoundaryConditions sides,
    ParticleRows particles,
    List<Expr> before,
    List<Expr> after,
    List<Expr> carrier,
    double keep,
    Expr dt)
    implements FusedOp<ParticleRows> {
  private static final Kernel KERNEL = Kernel.of("Gather", Gather::gradient);

  @Override
  public ParticleRows definition() {
    int dims = factory.dims();
    List<Expr> places = particles.inCells(sides.cells().grid());
    List<Corners> corners = Lists.of(dims, c -> corners(c, places));
    List<Expr> change = Lists.of(dims, c -> after.get(c).minus(before.get(c).times(keep)));
    Expr velocities =
        particles
            .velocities()
            .times(keep)
            .plus(Expr.concat(1, Lists.of(dims, c -> corners.get(c).value(change.get(c)))));
    Expr affine =
        particles.affine() == null
            ? null
            : Expr.concat(
                1,
                Lists.of(
                    dims * dims, r -> corners.get(r / dims).slope(change.get(r / dims), r % dims)));
    Expr present = particles.present().discreteChoice();
    List<Expr> shift = travel(places);
    Expr moved =
        particles
            .positions()
            .plus(
                Expr.concat(
                        1, Lists.of(dims, a -> shift.get(a).times(sides.cells().grid().spacing(a))))
                    .times(present));
    Walls walls = new Walls(factory, sides);
    Expr stays = present.onlyWhere(walls.hasLeft(moved).not()).discreteChoice();
    return new ParticleRows(walls.confine(moved), velocities.times(stays), stays, affine);
  }

  /**
   * Each particle's displacement in cells, by the midpoint rule with a substep for each cell
   * crossed.
   */
  private List<Expr> travel(List<Expr> start) {
    int dims = factory.dims();
    List<Expr> shift = Collections.nCopies(dims, factory.number(0));
    List<Expr> first = velocityAt(start, shift);
    Expr fastest =
        first.stream().map(speed -> speed.discreteChoice().abs()).reduce(Expr::max).orElseThrow();
    Expr substeps = fastest.apply("Ceil").clamp(1, SharedConstants.SUBSTEPS).discreteChoice();
    for (int i = 0; i < SharedConstants.SUBSTEPS; i++) {
      Expr share =
          substeps
              .apply("Reciprocal")
              .onlyWhere(substeps.above(factory.number(i)))
              .discreteChoice();
      List<Expr> here = i == 0 ? first : velocityAt(start, shift);
      shift = advanced(shift, velocityAt(start, advanced(shift, here, share.times(0.5))), share);
    }
    return shift;
  }

  private static List<Expr> advanced(List<Expr> shift, List<Expr> speed, Expr share) {
    return Lists.of(shift.size(), a -> shift.get(a).plus(speed.get(a).times(share)));
  }

  /** The carrier at a shift from the start, in cells a step. */
  private List<Expr> velocityAt(List<Expr> start, List<Expr> shift) {
    int reach = SharedConstants.SUBSTEPS;
    List<Expr> places =
        Lists.of(shift.size(), a -> start.get(a).plus(shift.get(a).clamp(-reach, reach)));
    return Lists.of(
        shift.size(),
        c ->
            corners(c, places)
                .value(carrier.get(c))
                .times(dt.times(1 / sides.cells().grid().spacing(c))));
  }

  private Corners corners(int stagger, List<Expr> places) {
    return new Corners(factory, sides.cells().faces(stagger), places);
  }

  @Override
  public ParticleRows fused() {
    Named outputs =
        particles
            .into(KERNEL.on(factory, sides.cells()), sides.cells())
            .input("dt", dt.reshape(-1))
            .input("keep", factory.vector(keep))
            .input("before", before)
            .input("after", after)
            .input("carrier", carrier)
            .attribute("open", sides.bits(Boundary.Type.OPEN))
            .outputs();
    Expr affine = particles.affine();
    return new ParticleRows(
        outputs.get("new_positions").shapedLike(particles.positions()),
        outputs.get("new_velocities").shapedLike(particles.positions()),
        outputs.get("new_present").shapedLike(particles.present()).discreteChoice(),
        affine == null ? null : outputs.get("new_affine").shapedLike(affine));
  }

  private static void gradient(Backward backward) {
    Expr factor = backward.inputs().get("keep").negated();
    backward.set(
        "before", backward.adjoint().list("d_after").stream().map(g -> g.times(factor)).toList());
  }
}
