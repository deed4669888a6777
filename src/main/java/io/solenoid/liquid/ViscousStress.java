package io.solenoid.liquid;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.liquid.internal.GhostFluid;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.tensorflow.proto.DataType;

/**
 * The stress {@code nu (grad u + grad u^T)} within the liquid, and 0 beyond it, which makes the
 * free surface free of stress (Batty and Bridson 2008). Normal stresses lie at the cells' centres,
 * and shear stresses on their edges.
 */
final class ViscousStress {
  /**
   * An obstacle shortens the way over which the velocity changes, to at least this share of a cell.
   */
  private static final double SHORTEST = 0.25;

  private final FieldFactory factory;
  private final Geometry geometry;
  private final Lattice cells;
  private final Expr viscosity;
  private final Flags flags;
  private final List<GhostCells> ghosts;
  private final List<Expr> unknown;
  private final List<Expr> known;

  /** For the obstacles' true shapes, and the liquid of these conditions. */
  ViscousStress(
      FieldFactory factory, Geometry geometry, GhostFluid.Conditions conditions, Expr viscosity) {
    this.factory = factory;
    this.geometry = geometry;
    this.viscosity = viscosity;
    cells = geometry.cells();
    flags = new Flags(conditions.flags(), cells.dims());
    ghosts = GhostCells.ofVelocity(factory, geometry.sides());
    List<Expr> held =
        Lists.of(
            cells.dims(),
            a ->
                geometry.solids().isEmpty()
                    ? flags.open(a).not()
                    : flags.open(a).not().or(solid(a)));
    unknown =
        Lists.of(
            cells.dims(), a -> conditions.wet().get(a).and(held.get(a).not()).discreteChoice());
    known = Lists.of(cells.dims(), a -> conditions.wet().get(a).or(held.get(a)).discreteChoice());
  }

  /** The faces whose centres lie in an obstacle. Requires one. */
  private Expr solid(int axis) {
    return factory
        .number(0.5)
        .atMost(geometry.immersed().solidFraction(factory, axis))
        .and(geometry.sideMasks().open(factory.tf(), axis));
  }

  /** A velocity with that of the obstacles inside them. */
  List<Expr> sticking(List<Expr> velocity, IntFunction<Expr> obstacles) {
    return geometry.solids().isEmpty()
        ? velocity
        : Lists.of(cells.dims(), a -> solid(a).select(obstacles.apply(a), velocity.get(a)));
  }

  /** The acceleration that the liquid would give the faces inside obstacles. Requires one. */
  List<Expr> onSolids(List<Expr> velocity) {
    return Lists.of(cells.dims(), a -> acceleration(velocity, a).onlyWhere(solid(a)));
  }

  /**
   * An implicit Euler step, by one block Gauss-Seidel sweep over the components. It is stable at
   * any dt, and leaves a rigid motion and a steady shear flow exact.
   *
   * @param start the velocity at the step's start, which stands for the components still to come
   */
  List<Expr> diffuse(List<Expr> velocity, List<Expr> start, Expr dt, SolverSettings solver) {
    List<Expr> current =
        new ArrayList<>(
            Lists.of(cells.dims(), a -> unknown.get(a).select(start.get(a), velocity.get(a))));
    for (int axis = 0; axis < cells.dims(); axis++) {
      Lattice faces = cells.faces(axis);
      current.set(axis, velocity.get(axis));
      Expr free = faces.distinct(unknown.get(axis));
      Expr rhs = faces.distinct(acceleration(current, axis)).times(dt).onlyWhere(free).negated();
      Expr change = system(axis, free, dt).solve(solver, rhs, null).pressure().in(factory.tf());
      current.set(axis, velocity.get(axis).plus(faces.stored(change)));
    }
    return current;
  }

  /** For the change of one component. A face that is not free has none, as air has no pressure. */
  private PoissonSystem system(int axis, Expr free, Expr dt) {
    Lattice faces = cells.faces(axis);
    // Weights of exactly 0 would seal each cell, and lose the gradient at no viscosity.
    Expr step = viscosity.times(dt).plus(1e-20 * Math.pow(cells.shortestSpacing(), 2));
    List<Expr> weights =
        Lists.of(
            cells.dims(),
            b -> {
              if (b != axis) {
                return faces.distinct(edges(axis, b).times(halfCells(b))).times(step);
              }
              Expr links =
                  centres().times(2).times(step).zeroExtended(axis, cells.isPeriodic(axis));
              return cells.isPeriodic(axis) ? links.lower(axis) : links;
            });
    Expr kinds = free.not().cast(DataType.DT_UINT8).plus(1);
    return new PoissonSystem(
        faces.asCells(),
        GhostCells.flags(factory.tf(), faces, side -> true).pad(kinds).discreteChoice(),
        weights,
        1);
  }

  /** 2 on the sides, which lie half a cell from the nearest sample, and 1 between. */
  private Expr halfCells(int axis) {
    int last = cells.count(axis);
    return factory.along(
        axis, last + 1, i -> cells.isPeriodic(axis) || (i > 0 && i < last) ? 1 : 2);
  }

  /** A component of the stress's divergence, on the stored faces. */
  private Expr acceleration(List<Expr> velocity, int a) {
    return Expr.sum(
            Lists.of(
                cells.dims(),
                b ->
                    b == a
                        ? normal(velocity, a)
                        : cells
                            .faces(a)
                            .metric()
                            .divergence(
                                slope(velocity, a, b)
                                    .plus(slope(velocity, b, a))
                                    .times(edges(a, b)),
                                b)))
        .times(viscosity);
  }

  /** The gradient of the normal stress, for a unit of viscosity. */
  private Expr normal(List<Expr> velocity, int a) {
    return Stencils.gradient(
        cells, cells.metric().divergence(velocity.get(a), a).times(centres()).times(2), a);
  }

  /** {@code du_a / dx_b} on the edges. */
  private Expr slope(List<Expr> velocity, int a, int b) {
    Lattice faces = cells.faces(a);
    return faces
        .metric()
        .gradient(faces.stored(ghosts.get(a).pad(faces.distinct(velocity.get(a)), b, true)), b);
  }

  /** The factor of the viscosity at the centres. */
  private Expr centres() {
    return stiffening(UnaryOperator.identity()).onlyWhere(flags.fluid());
  }

  /** The same on the edges between the faces across two axes. All four faces must be known. */
  private Expr edges(int a, int b) {
    BiFunction<Integer, Integer, Expr> linked =
        (component, along) -> {
          Lattice faces = cells.faces(component);
          Expr both = faces.distinct(known.get(component)).extended(along, cells.isPeriodic(along));
          Expr links =
              both.lower(along)
                  .and(both.upper(along))
                  .cast(factory.type())
                  .times(noSlip(component, along));
          return faces
              .stored(ghosts.get(component).insulated(factory, links, along))
              .discreteChoice();
        };
    return linked
        .apply(a, b)
        .times(linked.apply(b, a))
        .times(stiffening(field -> Stencils.onFaces(cells, Stencils.onFaces(cells, field, a), b)));
  }

  /** 0 on the sides along which a component slips, and 1 elsewhere. */
  private Expr noSlip(int component, int axis) {
    int last = cells.count(axis);
    return factory.along(
        axis,
        last + 1,
        i ->
            cells.isPeriodic(axis)
                    || (i > 0 && i < last)
                    || ghosts.get(component).fixes(Side.of(axis, i > 0))
                ? 1
                : 0);
  }

  /**
   * One over the liquid's share of the way, which puts the no-slip condition on the true surface.
   */
  private Expr stiffening(UnaryOperator<Expr> fromCentres) {
    return geometry.solids().isEmpty()
        ? factory.number(1)
        : fromCentres
            .apply(geometry.immersed().distance(factory))
            .times(1 / cells.shortestSpacing())
            .plus(0.5)
            .clamp(SHORTEST, 1)
            .apply("Reciprocal");
  }
}
