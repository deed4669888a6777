package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.solid.Strain;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The operator {@code L = div(k grad)} on the samples of one field, with its boundary conditions,
 * and the implicit equations that hold it. The samples are the cells of a {@link PoissonSystem}.
 */
public final class Laplacian {
  /** A sample that is less mobile than this is solved for with this mobility, and then kept. */
  private static final double LEAST_MOBILITY = 1e-9;

  /** A sample that is less mobile than this is nearer to its prediction than to its old value. */
  private static final double SLUGGISH = 0.01;

  private final Instant now;
  private final Coefficient coefficient;
  private final GhostCells ghosts;
  private final Lattice lattice;
  private final Expr flags;

  /** Whether nothing holds a value, so that diffusion keeps the total. */
  private final boolean insulated;

  /** By axis: 1 between neighbours, 2 across the half cell to a surface, and 0 where insulated. */
  private final List<Expr> links;

  /**
   * For samples of these kinds: fluid where free, air where held, and solid where insulated.
   *
   * @param buried the samples inside a solid, whose surface lies halfway to their neighbours
   * @param share of each link that conducts
   */
  private Laplacian(
      Instant now,
      Coefficient coefficient,
      Object key,
      GhostCells ghosts,
      Function<Ops, Expr> kinds,
      Function<Ops, Expr> buried,
      IntFunction<Expr> share,
      boolean heldInside) {
    this.now = now;
    insulated = !heldInside && now.sides().sides().stream().noneMatch(ghosts::fixes);
    this.coefficient = coefficient;
    this.ghosts = ghosts;
    lattice = ghosts.lattice();
    Function<Ops, Expr> flagged =
        tf ->
            now.masks()
                .derived(
                    tf,
                    List.of("diffusion flags", key),
                    in ->
                        GhostCells.flags(in, lattice, ghosts::fixes)
                            .pad(kinds.apply(in))
                            .discreteChoice());
    flags = flagged.apply(now.tf());
    DataType type = now.factory().type();
    links =
        Lists.of(
            now.dims(),
            a -> {
              Expr whole =
                  now.masks()
                      .field(
                          now.tf(),
                          List.of("diffusion weights", key, a, type),
                          in -> {
                            Expr clear =
                                buried.apply(in).not().zeroExtended(a, lattice.isPeriodic(a));
                            Expr halfway = clear.lower(a).and(clear.upper(a)).not();
                            return halfway
                                .cast(type)
                                .plus(1)
                                .onlyWhere(new Flags(flagged.apply(in), now.dims()).open(a))
                                .discreteChoice();
                          });
              return ghosts.insulated(now.factory(), whole, a).times(share.apply(a));
            });
  }

  /** Of a velocity component, which sticks to walls, inflows and obstacles of whole cells. */
  public static Laplacian ofVelocity(Instant now, Coefficient viscosity, int axis) {
    Lattice faces = now.cells().faces(axis);
    return new Laplacian(
        now,
        viscosity,
        axis,
        GhostCells.of(now.factory(), now.sides(), axis),
        in -> faces.distinct(now.masks().open(in, axis)).not().cast(DataType.DT_UINT8).plus(1),
        in -> faces.distinct(now.masks().buried(in, axis)),
        a -> now.factory().number(1),
        !now.geometry().solids().isEmpty());
  }

  /** Of a scalar, with the obstacles as immersed boundaries or as whole cells. */
  public static Laplacian ofScalar(
      Instant now, Coefficient diffusivity, String scalar, boolean immersed) {
    ScalarWalls walls = new ScalarWalls(now.factory(), now.geometry(), scalar);
    Masks insulating = immersed ? now.geometry().sideMasks() : now.masks();
    return new Laplacian(
        now,
        diffusivity,
        List.of(scalar, immersed),
        GhostCells.of(now.factory(), now.sides(), scalar),
        in -> walls.kinds(in, insulating),
        insulating::solid,
        a -> immersed ? walls.conductingShare(a) : now.factory().number(1),
        now.geometry().immersed().fixes(scalar));
  }

  /** The rate {@code L q} of a stored field. */
  public Expr rate(Expr stored) {
    return lattice.stored(apply(lattice.distinct(stored)).times(uniformFactor()));
  }

  /**
   * Solves {@code q = predicted + mobility dt L q}. The tolerance applies to a change, and not to
   * the field itself. Held samples must have their values in the prediction.
   *
   * @param mobility from 0 to 1 on the stored samples; null where it is 1
   * @param old a field near the solution, from which the change is measured; null for the
   *     prediction. A source times a long dt makes the prediction far larger than the solution
   */
  public Expr solve(
      Expr predicted, @Nullable Expr mobility, @Nullable Expr old, Expr dt, SolverSettings solver) {
    if (mobility != null && mobility.isUniform()) {
      return solve(predicted, null, old, dt.times(mobility), solver);
    }
    Expr field = lattice.distinct(predicted);
    Expr step = dt.times(uniformFactor());
    // A weight of exactly 0 would cut the region into sealed cells, and lose the gradient at dt =
    // 0.
    double least = 1e-20 * Math.pow(lattice.shortestSpacing(), 2);
    PoissonSystem system =
        new PoissonSystem(
            lattice.asCells(),
            flags,
            Lists.of(now.dims(), a -> links.get(a).times(conducted(step, a).plus(least))),
            1);
    SolverSettings settings = solver.on(now.implementation());
    if (mobility == null && old == null) {
      // This system keeps the total exactly.
      return lattice.stored(
          field.plus(
              system
                  .solve(settings, apply(field).negated(), null)
                  .pressure()
                  .in(now.tf())
                  .times(step)));
    }
    Expr free =
        lattice.distinct(
            lattice
                .places()
                .zeros(now.factory())
                .plus(mobility == null ? step.number(1) : mobility));
    Expr mass = free.max(free.number(LEAST_MOBILITY)).reciprocal();
    Expr from =
        old == null
            ? field
            : new Flags(flags, now.dims())
                .fluid()
                .select(
                    field
                        .plus(
                            lattice
                                .distinct(old)
                                .minus(field)
                                .times(free.times(1 / SLUGGISH).min(free.number(1))))
                        .initialGuess(),
                    field);
    Expr rhs = from.minus(field).times(mass).minus(apply(from).times(step));
    Expr solved =
        from.plus(system.withMass(mass).solve(settings, rhs, null).pressure().in(now.tf()));
    if (mobility == null && insulated) {
      // The residual of a long step would otherwise stay in the total for good.
      Expr fluid = new Flags(flags, now.dims()).fluid();
      Expr count =
          fluid.cast(field.type()).discreteChoice().reduce("Sum", now.dims()).max(field.number(1));
      return lattice.stored(
          solved.plus(
              field
                  .minus(solved)
                  .onlyWhere(fluid)
                  .reduce("Sum", now.dims())
                  .over(count)
                  .onlyWhere(fluid)));
    }
    return lattice.stored(
        solved.plus(
            field
                .minus(solved)
                .times(free.times(-1 / LEAST_MOBILITY).plus(1).max(free.number(0)))));
  }

  /**
   * The stress {@code div(nu grad u^T)} of a velocity, which no Laplacian holds; none if nu is
   * uniform.
   */
  public static List<Expr> transposedStress(
      Instant now, Coefficient viscosity, List<Expr> velocity) {
    if (viscosity.isUniform()) {
      return List.of();
    }
    Strain strain = new Strain(now.factory(), now.sides(), velocity);
    Expr centred = viscosity.centred(now.factory(), now.geometry());
    return Lists.of(now.dims(), a -> strain.transposed(centred, a));
  }

  /** A field joins the links' weights, and one number multiplies the result. */
  private Expr uniformFactor() {
    return coefficient.isUniform()
        ? coefficient.uniformPart(now.factory())
        : now.factory().number(1);
  }

  private Expr conducted(Expr onLinks, int axis) {
    if (coefficient.isUniform()) {
      return onLinks;
    }
    Expr centred = coefficient.centred(now.factory(), now.geometry());
    if (lattice.stagger() == axis) {
      Expr extended = centred.extended(axis, lattice.isPeriodic(axis));
      return onLinks.times(lattice.isPeriodic(axis) ? extended.lower(axis) : extended);
    }
    Expr across = Stencils.onFaces(lattice, centred, axis);
    return onLinks.times(
        lattice.stagger() == Lattice.CENTRED
            ? across
            : lattice.distinct(Stencils.onFaces(lattice, across, lattice.stagger())));
  }

  /** On the distinct samples, and without the {@link #uniformFactor}. */
  private Expr apply(Expr field) {
    return Stencils.divergence(
        lattice,
        Lists.of(
            now.dims(),
            a ->
                conducted(
                    withWallRotation(
                        lattice
                            .metric()
                            .gradient(ghosts.pad(field, a, false), a)
                            .times(links.get(a)),
                        a),
                    a)));
  }

  /**
   * A link of weight 2 ends at a surface halfway to a solid sample, but that sample holds the
   * obstacle's velocity at its own place. This removes the difference, which a rotation causes.
   */
  private Expr withWallRotation(Expr slope, int axis) {
    ImmersedBoundary obstacles = now.geometry().immersed();
    if (lattice.stagger() == Lattice.CENTRED || lattice.stagger() == axis || !obstacles.turns()) {
      return slope;
    }
    boolean periodic = lattice.isPeriodic(axis);
    int last = lattice.count(axis);
    Expr shear = lattice.distinct(obstacles.shear(now.factory(), lattice.stagger(), axis));
    Expr interior =
        now.factory().along(axis, last + 1, i -> periodic || (i > 0 && i < last) ? 1 : 0);
    return slope.minus(
        shear
            .extended(axis, periodic)
            .midpoints(axis)
            .times(interior)
            .onlyWhere(links.get(axis).is(2)));
  }
}
