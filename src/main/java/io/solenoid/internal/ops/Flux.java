package io.solenoid.internal.ops;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.runtime.SharedConstants.FaceValue;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;

/**
 * One explicit stage of finite-volume transport: {@code start - dt div(u q - diffusivity grad q)}
 * for each field q. A sample's control volume has its faces halfway to its neighbours. There q is
 * the mean of both, or the upwind parabola of QUICK (Leonard 1979), or the upwind value plus a
 * limited slope (van Leer 1974).
 *
 * <p>A scalar also gains {@code dt q div u}. That is 0 but for the pressure solve's residual, which
 * would otherwise act as a source in proportion to the scalar's offset.
 *
 * @param dt shaped to broadcast against a field, as the diffusivity is
 */
@SuppressWarnings("EnumOrdinal") // The native enum is generated from FaceValue.
public record Flux(
    FieldFactory factory,
    FaceValue scheme,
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
            backward.adjoint();
            backward.set("start", backward.gradients().list("results"));
          });

  @Override
  public List<Expr> definition() {
    return Lists.of(
        fields.size(), i -> start.get(i).minus(loss(ghosts.get(i), fields.get(i)).times(dt)));
  }

  private Expr loss(GhostCells ghostCells, Expr stored) {
    Lattice lattice = ghostCells.lattice();
    Expr field = lattice.distinct(stored);
    return lattice.stored(
        Expr.sum(
            Lists.of(
                lattice.dims(),
                a -> lattice.metric().timesAreaOverVolume(outflow(ghostCells, field, a), a))));
  }

  /** The flux through each control volume's upper face, less that through its lower one. */
  private Expr outflow(GhostCells ghostCells, Expr field, int axis) {
    Lattice lattice = ghostCells.lattice();
    Expr padded = ghostCells.padTwice(field, axis, scheme == FaceValue.VAN_LEER);
    Expr carrier = carrier(lattice, axis);
    Expr value = faceValue(padded, carrier, axis);
    Expr diffusive = lattice.metric().gradient(padded.trimmed(axis, 1, 1), axis).times(diffusivity);
    if (lattice.stagger() != Lattice.CENTRED) {
      return carrier.times(value).minus(diffusive).difference(axis);
    }
    return carrier
        .upper(axis)
        .times(value.upper(axis).minus(field))
        .minus(carrier.lower(axis).times(value.lower(axis).minus(field)))
        .minus(diffusive.difference(axis));
  }

  private Expr faceValue(Expr padded, Expr carrier, int axis) {
    Expr near = padded.trimmed(axis, 1, 1);
    if (scheme == FaceValue.CENTRAL) {
      return near.midpoints(axis);
    }
    // 1 where the flow comes from below, 0 where from above, and a half where there is none.
    Expr fromBelow = carrier.discreteChoice().apply("Sign").plus(1).times(0.5).discreteChoice();
    Expr rise = padded.difference(axis);
    if (scheme == FaceValue.QUICK) {
      Expr curvature = rise.difference(axis);
      return near.midpoints(axis)
          .minus(
              curvature
                  .upper(axis)
                  .minus(curvature.difference(axis).times(fromBelow))
                  .times(0.125));
    }
    Expr halfSlope = limitedSlope(rise.lower(axis), rise.upper(axis)).times(0.5);
    Expr below = near.plus(halfSlope).lower(axis);
    Expr above = near.minus(halfSlope).upper(axis);
    return above.plus(below.minus(above).times(fromBelow));
  }

  /**
   * The harmonic mean of two differences, or 0 at an extremum. A flat field takes the plain mean.
   */
  private static Expr limitedSlope(Expr a, Expr b) {
    Expr zero = a.number(0);
    Expr monotone = a.above(zero).and(b.above(zero)).or(a.below(zero).and(b.below(zero)));
    Expr harmonic = a.times(b.over(monotone.select(a.plus(b), a.number(1)))).times(2);
    return monotone.select(harmonic, a.plus(b).times(0.5).onlyWhere(a.is(0).and(b.is(0))));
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
    List<Expr> results =
        GhostCells.into(KERNEL.on(factory, cells), factory, ghosts)
            .input("velocity", velocity)
            .input("start", start)
            // Where the velocity carries itself, the kernel reads it once.
            .input("fields", fields.equals(velocity) ? List.of() : fields)
            .input("diffusivity", diffusivity.reshape(-1))
            .input("dt", dt.reshape(-1))
            .input("spacing", cells.spacing(factory.tf()))
            .attribute("staggers", GhostCells.staggers(ghosts))
            .attribute("scheme", scheme.ordinal())
            .outputs()
            .list("results");
    return Lists.of(
        fields.size(), i -> ghosts.get(i).lattice().shaped(results.get(i), fields.get(i)));
  }
}
