package io.solenoid.physics;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.solid.Strain;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * Viscosity and diffusion by an implicit Euler step, which is stable at any dt. Immutable.
 *
 * <p>With L the Laplacian and c the coefficient times dt, it solves {@code (1 - c L) y = L f} for
 * the field f, and adds {@code c y}. So the tolerance applies to the change, and the gradient holds
 * at c = 0.
 */
public final class Diffusion {
  private final Coefficient coefficient;
  private final PressureSolver solver;

  private Diffusion(Coefficient coefficient, PressureSolver solver) {
    this.coefficient = coefficient;
    this.solver = solver;
  }

  /**
   * Diffusion with a kinematic viscosity or a diffusivity, in length squared a unit of time. It may
   * vary in space and time.
   */
  public static Diffusion of(Value coefficient) {
    return new Diffusion(
        Coefficient.of(coefficient, "viscosity or diffusivity"), PressureSolver.auto());
  }

  /**
   * With an eddy viscosity or diffusivity added: {@code [batch, z, y, x]}. The sum is never below
   * 0.
   */
  public Diffusion plus(Ops tf, Operand<? extends TFloating> eddy) {
    return new Diffusion(coefficient.plus(Expr.of(tf, eddy)), solver);
  }

  /** With another solver for its system. Default: {@code auto}. */
  public Diffusion withSolver(PressureSolver newSolver) {
    return new Diffusion(coefficient, newSolver);
  }

  /** The velocity after dt. It sticks to walls, inflows and obstacles. */
  public <T extends TFloating> Velocity<T> diffuse(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    return diffuse(tf, domain, velocity, velocity, dt);
  }

  /**
   * The same within a step. Where the viscosity varies, the stress {@code nu grad u^T} is explicit.
   * It is taken from {@code start}, which should have no divergence. The run fails if dt exceeds
   * {@code 200 h^2} over the largest jump of the viscosity between two cells.
   */
  public <T extends TFloating> Velocity<T> diffuse(
      Ops tf, Domain domain, Velocity<T> velocity, Velocity<T> start, Value dt) {
    return domain.velocity(
        tf,
        () -> {
          if (coefficient.isZero()) {
            return velocity;
          }
          FieldFactory factory = domain.factory(Scopes.under(tf, "diffuse"), velocity.get(0));
          List<Expr> components =
              withTransposedStress(
                  factory,
                  domain,
                  domain.cells().read(factory.tf(), "velocity", velocity),
                  start,
                  dt);
          Masks masks = domain.masks();
          return Lattice.velocity(
              Lists.of(
                  factory.dims(),
                  a -> {
                    Lattice faces = domain.cells().faces(a);
                    Samples samples =
                        new Samples(
                            a,
                            GhostCells.of(factory, domain.sides(), a),
                            in ->
                                faces
                                    .distinct(masks.open(in, a))
                                    .not()
                                    .cast(DataType.DT_UINT8)
                                    .plus(1),
                            in -> faces.distinct(masks.buried(in, a)));
                    return diffuse(
                        factory,
                        domain,
                        samples,
                        masks.constrained(factory, components.get(a), a),
                        dt);
                  }));
        });
  }

  /** A centred field after dt. Nothing passes an obstacle or a side that fixes no value or flux. */
  public <T extends TFloating> Operand<T> diffuse(
      Ops tf, Domain domain, Scalar scalar, Operand<T> field, Value dt) {
    return diffuse(tf, domain, scalar.toString(), field, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> diffuse(
      Ops tf, Domain domain, String scalar, Operand<T> field, Value dt) {
    return domain.field(
        tf,
        () -> {
          FieldFactory factory = domain.factory(Scopes.under(tf, "diffuse"), field);
          ScalarWalls walls = new ScalarWalls(factory, domain.geometry(), scalar);
          Expr values =
              walls.heldInCells(
                  walls.withFluxes(
                      domain.cells().read(factory.tf(), scalar, field), dt.quantity()));
          if (coefficient.isZero()) {
            return values.operand();
          }
          Samples samples =
              new Samples(
                  scalar,
                  GhostCells.of(factory, domain.sides(), scalar),
                  walls::kinds,
                  domain.masks()::solid);
          return diffuse(factory, domain, samples, values, dt).operand();
        });
  }

  /**
   * The samples of one field, seen as the cells of a pressure system.
   *
   * @param kinds fluid where a sample is free, air where it is held, solid where it is insulated
   * @param buried the samples inside a solid, whose surface lies halfway to their neighbours
   */
  private record Samples(
      Object key, GhostCells ghosts, Function<Ops, Expr> kinds, Function<Ops, Expr> buried) {
    Expr flags(Ops tf, Masks masks) {
      return masks.derived(
          tf,
          List.of("diffusion flags", key),
          in ->
              GhostCells.flags(in, ghosts.lattice(), ghosts::fixes)
                  .pad(kinds.apply(in))
                  .stopGradient());
    }

    /** 1 between neighbours, 2 across the half cell to a surface, and 0 where insulated. */
    Expr weights(FieldFactory factory, Masks masks, int axis) {
      return masks.field(
          factory.tf(),
          List.of("diffusion weights", key, axis, factory.type()),
          in -> {
            Expr clear =
                buried.apply(in).not().zeroExtended(axis, ghosts.lattice().isPeriodic(axis));
            Expr halfway = clear.lower(axis).and(clear.upper(axis)).not();
            Expr open = new Flags(flags(in, masks), factory.dims()).open(axis);
            return halfway.cast(factory.type()).plus(1).onlyWhere(open).stopGradient();
          });
    }
  }

  private Expr diffuse(
      FieldFactory factory, Domain domain, Samples samples, Expr stored, Value dt) {
    Ops tf = factory.tf();
    GhostCells ghosts = samples.ghosts();
    Lattice cells = ghosts.lattice().asCells();
    Expr field = ghosts.lattice().distinct(stored);
    Expr step = dt.quantity().requireNotNegative("dt of diffusion").number(factory);
    Expr centred = coefficient.at(domain.clock()).centred(factory, domain.geometry());
    // A field joins the links' weights, and one number the step.
    Expr c = coefficient.isUniform() ? centred.times(step) : step;
    BiFunction<Expr, Integer, Expr> conducted =
        (links, a) ->
            coefficient.isUniform() ? links : links.times(onLinks(ghosts.lattice(), centred, a));
    List<Expr> weights =
        Lists.of(
            factory.dims(),
            a -> ghosts.insulated(factory, samples.weights(factory, domain.masks(), a), a));
    List<Expr> flux =
        Lists.of(
            factory.dims(),
            a ->
                conducted
                    .apply(
                        withWallRotation(
                            factory,
                            domain,
                            ghosts.lattice(),
                            ghosts.pad(field, a, false).difference(a).times(weights.get(a)),
                            weights.get(a),
                            a),
                        a)
                    .times(-1 / cells.grid().spacing(a)));
    // A weight of exactly 0 would cut the region into sealed cells, and lose the gradient at c = 0.
    double least = 1e-20 * Math.pow(cells.grid().spacing(0), 2);
    PoissonSystem system =
        new PoissonSystem(
            cells,
            samples.flags(tf, domain.masks()),
            Lists.of(factory.dims(), a -> weights.get(a).times(conducted.apply(c, a).plus(least))),
            1);
    Expr rate =
        system
            .solve(
                solver.settings().on(domain.implementation()),
                Stencils.divergence(cells, flux),
                null)
            .pressure()
            .in(tf);
    return ghosts.lattice().stored(field.plus(rate.times(c)));
  }

  /** A centred coefficient between the distinct samples of a lattice, and beyond its ends. */
  private static Expr onLinks(Lattice lattice, Expr centred, int axis) {
    if (lattice.stagger() == axis) {
      Expr extended = centred.extended(axis, lattice.isPeriodic(axis));
      return lattice.isPeriodic(axis) ? extended.lower(axis) : extended;
    }
    Expr across = Stencils.onFaces(lattice, centred, axis);
    return lattice.stagger() == Lattice.CENTRED
        ? across
        : lattice.distinct(Stencils.onFaces(lattice, across, lattice.stagger()));
  }

  private List<Expr> withTransposedStress(
      FieldFactory factory, Domain domain, List<Expr> velocity, Velocity<?> start, Value dt) {
    if (coefficient.isUniform()) {
      return velocity;
    }
    Strain strain =
        new Strain(factory, domain.sides(), domain.cells().read(factory.tf(), "velocity", start));
    Expr viscosity = coefficient.at(domain.clock()).centred(factory, domain.geometry());
    Expr step =
        Stability.checked(
            factory,
            domain,
            coefficient.at(domain.clock()).longestStep(factory, domain.geometry()),
            dt.quantity().number(factory),
            "smooth the viscosity");
    return Lists.of(
        factory.dims(), a -> velocity.get(a).plus(strain.transposed(viscosity, a).times(step)));
  }

  /**
   * A link of weight 2 ends at a surface halfway to a solid sample, but that sample holds the
   * obstacle's velocity at its own place. This removes the difference, which a rotation causes.
   */
  private static Expr withWallRotation(
      FieldFactory factory, Domain domain, Lattice lattice, Expr flux, Expr weights, int axis) {
    ImmersedBoundary obstacles = domain.geometry().immersed();
    if (lattice.stagger() == Lattice.CENTRED || lattice.stagger() == axis || !obstacles.turns()) {
      return flux;
    }
    Expr shear = lattice.distinct(obstacles.shear(factory, lattice.stagger(), axis));
    Expr onLinks = shear.extended(axis, lattice.isPeriodic(axis)).midpoints(axis);
    Expr interior =
        factory.along(
            axis,
            lattice.count(axis) + 1,
            i ->
                lattice.isPeriodic(axis) || (i > 0 && i < lattice.count(axis))
                    ? lattice.grid().spacing(axis)
                    : 0);
    return flux.minus(onLinks.times(interior).onlyWhere(weights.is(2)));
  }
}
