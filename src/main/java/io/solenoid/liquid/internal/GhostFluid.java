package io.solenoid.liquid.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The boundary conditions of a liquid's pressure solve. The ghost-fluid method (Gibou et al. 2002)
 * puts p = 0 on the free surface, where the fill crosses one half, by the weight {@code 1 / theta}
 * on a face whose two cells that surface divides at the fraction theta.
 *
 * @param solids the mask of the sides and obstacles
 * @param imposed the velocity of the blocked faces; empty if all are at rest
 */
public record GhostFluid(
    FieldFactory factory,
    Lattice cells,
    Expr solids,
    List<Expr> imposed,
    Expr fill,
    List<Expr> velocity)
    implements FusedOp<GhostFluid.Conditions> {
  private static final Kernel KERNEL = Kernel.of("GhostFluid", GhostFluid::gradient);

  /**
   * The conditions at the free surface and at solids.
   *
   * @param flags the mask, in which only the liquid is fluid
   * @param excess of the fill over 1, where that is an error of the volume
   * @param held the velocity, with that of a solid on each face where one stops the liquid
   * @param wet the faces of liquid cells
   */
  public record Conditions(
      Expr flags, Expr excess, List<Expr> weights, List<Expr> held, List<Expr> wet) {}

  @Override
  public Conditions definition() {
    int dims = factory.dims();
    Expr extended = fill;
    for (int a = 0; a < dims; a++) {
      extended = extended.zeroExtended(a, cells.isPeriodic(a));
    }
    Expr dry =
        solids
            .is(SharedConstants.FLUID)
            .and(extended.above(factory.number(SharedConstants.LEVEL)).not());
    // Beyond an outlet lies air, since the weights place the zero of the pressure.
    Expr air = dry.or(solids.is(SharedConstants.OUTLET));
    Flags flags =
        new Flags(air.select(solids.number(SharedConstants.AIR), solids).discreteChoice(), dims);
    Flags fills = new Flags(extended, dims);
    List<Expr> wet = Lists.of(dims, a -> beside(flags, a, SharedConstants.FLUID));
    return new Conditions(
        flags.mask(),
        excess(flags),
        Lists.of(
            dims,
            a -> weight(fills.inner(a), a, wet.get(a).and(beside(flags, a, SharedConstants.AIR)))),
        Lists.of(
            dims,
            a ->
                held(
                    velocity.get(a),
                    imposed.isEmpty() ? factory.number(0) : imposed.get(a),
                    flags,
                    a,
                    wet.get(a))),
        wet);
  }

  /** The faces across an axis that have such a cell on a side. */
  private static Expr beside(Flags flags, int axis, byte kind) {
    Expr cells = flags.inner(axis).is(kind);
    return cells.lower(axis).or(cells.upper(axis));
  }

  /** A low fill next to the air marks the free surface, and is no error of the volume. */
  private Expr excess(Flags flags) {
    Expr deep =
        Stencils.boxSum(
                flags.mask().is(SharedConstants.AIR).cast(factory.type()).discreteChoice(),
                factory.dims())
            .is(0);
    Expr error = fill.plus(-1);
    return error
        .minus(error.clamp(-SharedConstants.SLACK, SharedConstants.SLACK))
        .clamp(-SharedConstants.MOST_EXCESS, SharedConstants.MOST_EXCESS)
        .onlyWhere(flags.fluid().and(deep.or(error.above(factory.number(0)))));
  }

  private Expr weight(Expr fill, int axis, Expr crossed) {
    Expr liquid = fill.lower(axis).max(fill.upper(axis));
    Expr fall = fill.difference(axis).abs();
    Expr depth = liquid.plus(-SharedConstants.LEVEL).max(fall.times(SharedConstants.NEAREST));
    return crossed.select(fall.over(crossed.select(depth, factory.number(1))), factory.number(1));
  }

  /** Spray may leave a solid, but not enter it. */
  private Expr held(Expr velocity, Expr imposed, Flags flags, int axis, Expr wet) {
    Expr solid = flags.inner(axis).is(SharedConstants.SOLID);
    Expr below = solid.lower(axis).and(solid.upper(axis).not());
    Expr above = solid.upper(axis).and(solid.lower(axis).not());
    return below
        .and(wet.or(velocity.below(imposed)))
        .or(above.and(wet.or(velocity.above(imposed))))
        .select(imposed, velocity);
  }

  @Override
  public Conditions fused() {
    Named outputs =
        KERNEL
            .on(factory, cells)
            .input("fill", fill)
            .input("flags", solids)
            .input("velocity", velocity)
            .input("imposed", imposed)
            .outputs();
    return new Conditions(
        outputs
            .get("liquid_flags")
            .discreteChoice()
            .known(
                LongStream.concat(
                        LongStream.of(Lattice.batchOf(fill)),
                        Arrays.stream(cells.shape()).map(n -> n + 2))
                    .toArray()),
        cells.shaped(outputs.get("excess"), fill),
        outputs.faces("weights", cells, fill),
        outputs.faces("held", cells, fill),
        outputs.faces("wet", cells, fill));
  }

  private static void gradient(Backward backward) {
    List<Expr> toVelocity = backward.adjoint().list("d_velocity");
    // Each held face is a copy of either the velocity or the imposed one.
    backward.setShared(
        "imposed",
        Lists.of(
            backward.inputs().list("imposed").size(),
            a -> backward.gradients().list("held").get(a).minus(toVelocity.get(a))));
  }
}
