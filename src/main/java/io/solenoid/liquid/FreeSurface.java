package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.liquid.internal.Extrapolate;
import io.solenoid.liquid.internal.GhostFluid;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Where a liquid meets the air at one time, and the operators that depend on it. A cell is liquid
 * if its fill is over one half. Between it and an air cell the pressure is 0 where the fill is one
 * half (the ghost-fluid method). Gradients see that place move, but no cell change its kind. These
 * operators see obstacles as whole cells.
 */
public final class FreeSurface<T extends TFloating> {
  /** The share of the fill's error that one step corrects. */
  static final double RELAXATION = 0.5;

  /**
   * A divergence within this many rounding errors of a cell's flux counts as 0, so that free fall
   * takes no iteration.
   */
  static final int DIVERGENCE_ROUNDINGS = 32;

  private final Domain domain;
  private final Deposit<T> deposit;
  final GhostFluid.Conditions conditions;

  private FreeSurface(Domain domain, Deposit<T> deposit, GhostFluid.Conditions conditions) {
    this.domain = domain;
    this.deposit = deposit;
    this.conditions = conditions;
  }

  public static <T extends TFloating> FreeSurface<T> of(Ops tf, Domain domain, Deposit<T> deposit) {
    return of(tf, domain, deposit, List.of());
  }

  /** With sources, whose regions are among the domain's obstacles. */
  static <T extends TFloating> FreeSurface<T> of(
      Ops tf, Domain domain, Deposit<T> deposit, List<LiquidSource> sources) {
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "boundaries"), deposit.fill());
    Masks masks = domain.geometry().masks();
    List<Expr> imposed =
        sources.isEmpty()
            ? masks.imposed(factory)
            : Lists.of(
                factory.dims(),
                a ->
                    masks
                        .imposed(factory, a)
                        .plus(
                            Expr.sum(
                                sources.stream()
                                    .map(
                                        source ->
                                            source.outflow(
                                                factory, masks.cells(), a, domain.clock()))
                                    .toList())));
    GhostFluid op =
        new GhostFluid(
            factory,
            masks.cells(),
            masks.flags(factory.tf()),
            imposed,
            deposit.fill,
            deposit.velocity);
    return new FreeSurface<>(domain, deposit, op.build(domain.implementation()));
  }

  /** Takes the divergence out of the deposit's velocity, starting from a guess of the pressure. */
  public Projection<T> project(Ops tf, Value dt, PressureSolver solver, Operand<T> guess) {
    FieldFactory factory = factory(tf, "project");
    Expr step = PressureProjection.requireStep(dt).number(factory);
    return new Projection<>(
        projection(factory, step, solver)
            .project(
                conditions.held(), null, domain.geometry().cells().read(tf, "pressure", guess)));
  }

  /** The part of a velocity that has no divergence in the liquid. */
  Velocity<T> solenoidal(FieldFactory factory, List<Expr> velocity, PressureSolver solver) {
    return Lattice.velocity(
        projection(factory, factory.number(1), solver).project(velocity, null, null).velocity());
  }

  /**
   * Carries a velocity from the liquid's faces as far as a particle may read it. Spray keeps its
   * own.
   */
  public Velocity<T> extrapolate(Ops tf, Velocity<T> velocity) {
    return extrapolate(tf, velocity, conditions.wet());
  }

  /** The same from these faces alone. */
  Velocity<T> extrapolate(Ops tf, Velocity<T> velocity, List<Expr> solved) {
    FieldFactory factory = factory(tf, "extrapolate");
    Extrapolate.Known near =
        extrapolate(
            factory, domain.geometry().cells().read(factory.tf(), "velocity", velocity), solved, 1);
    List<Expr> known =
        Lists.of(factory.dims(), a -> near.faces().get(a).or(deposit.touched.get(a)));
    return Lattice.velocity(
        extrapolate(factory, near.values(), known, SharedConstants.SUBSTEPS + 1).values());
  }

  /**
   * The velocity plus a drift that spreads crowded particles and draws sparse ones together, so
   * that the liquid keeps its volume. Move the particles with it, but do not give it to them: it
   * would add energy. The drift is small, so it is solved to the square root of the solver's
   * tolerance.
   */
  public Velocity<T> keepVolume(Ops tf, Velocity<T> velocity, Value dt, PressureSolver solver) {
    FieldFactory factory = factory(tf, "keep_volume");
    Expr step = dt.quantity().requireNumber("dt").number(factory);
    Expr source = factory.number(RELAXATION).over(step).times(conditions.excess());
    List<Expr> faces = domain.geometry().cells().read(factory.tf(), "velocity", velocity);
    return Lattice.velocity(
        projection(factory, step, solver).rough(0.5).project(faces, source, null).velocity());
  }

  /**
   * The acceleration of the faces that the surface crosses, under a pressure on it.
   *
   * @param pressure is given the interpolation from the centres to the surface
   */
  List<Expr> underPressure(Function<UnaryOperator<Expr>, Expr> pressure) {
    Lattice cells = domain.geometry().cells();
    Flags flags = new Flags(conditions.flags(), cells.dims());
    Expr air = flags.inner(-1).is(SharedConstants.AIR).cast(deposit.fill.type()).discreteChoice();
    return Lists.of(
        cells.dims(),
        a -> {
          Expr outward = air.extended(a, cells.isPeriodic(a)).difference(a);
          Expr weight = conditions.weights().get(a);
          // The surface lies 1 / weight of the way from the liquid's centre to the air's.
          Expr shift = outward.times(weight.reciprocal().plus(-0.5));
          UnaryOperator<Expr> onSurface =
              field -> {
                Expr both = field.extended(a, cells.isPeriodic(a));
                return both.midpoints(a).plus(both.difference(a).times(shift));
              };
          return cells
              .metric()
              .overDistance(outward, a)
              .times(weight)
              .times(pressure.apply(onSurface).negated())
              .onlyWhere(flags.open(a));
        });
  }

  private FieldFactory factory(Ops tf, String scope) {
    return domain.geometry().cells().factory(Scopes.under(tf, scope), deposit.fill());
  }

  /** So many layers beyond the known faces. */
  Extrapolate.Known extrapolate(
      FieldFactory factory, List<Expr> values, List<Expr> known, int layers) {
    return new Extrapolate(factory, domain.geometry().cells(), values, known, layers)
        .build(domain.implementation());
  }

  private PressureProjection projection(FieldFactory factory, Expr dt, PressureSolver solver) {
    Project.Faces faces =
        new Project.Weighted(
            domain.geometry().cells(),
            conditions.flags(),
            conditions.weights(),
            DIVERGENCE_ROUNDINGS);
    return new PressureProjection(domain.in(factory), faces, dt, solver);
  }
}
