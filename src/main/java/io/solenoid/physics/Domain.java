package io.solenoid.physics;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Instant;
import io.solenoid.pressure.PressureSystem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TBool;
import org.tensorflow.types.TUint8;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * Where a fluid flows: a grid, its boundary conditions, and its obstacles at one time. Every
 * operator takes one. Immutable; keep it for all steps, since it builds its masks once a graph.
 */
public final class Domain {
  private final List<Obstacle> obstacles;
  private final Backend backend;
  private final Clock clock;
  private final Geometry geometry;

  private Domain(List<Obstacle> obstacles, Backend backend, Clock clock, Geometry geometry) {
    this.obstacles = obstacles;
    this.backend = backend;
    this.clock = clock;
    this.geometry = geometry;
  }

  private static Domain of(
      BoundaryConditions sides, List<Obstacle> obstacles, Backend backend, Clock clock) {
    return new Domain(
        obstacles,
        backend,
        clock,
        new Geometry(
                sides,
                Lists.of(obstacles.size(), i -> obstacles.get(i).solid().on(sides.cells(), i)))
            .at(clock));
  }

  /** A closed, empty box. */
  public static Domain of(Grid grid) {
    return of(
        BoundaryConditions.of(grid, Boundaries.closed(), Map.of()),
        List.of(),
        Backend.AUTO,
        Clock.START);
  }

  /** With these boundary conditions in place of its own. */
  public Domain withBoundaries(Boundaries newSides) {
    return of(
        BoundaryConditions.of(grid(), newSides, sides().ambient()), obstacles, backend, clock);
  }

  /** The same for a liquid. An inflow may fill a closed box, since the air gives way. */
  public Domain withLiquidBoundaries(Boundaries newSides) {
    return of(BoundaryConditions.ofLiquid(grid(), newSides), obstacles, backend, clock);
  }

  /**
   * With a scalar's value in the surroundings. Fluid brings it in through an open side, and through
   * an inflow that gives no value of its own.
   */
  public Domain withAmbient(Scalar scalar, Value value) {
    return withAmbient(scalar.toString(), value);
  }

  /** The same for a scalar of any name. */
  public Domain withAmbient(String scalar, Value value) {
    Map<String, Quantity> ambient = new HashMap<>(sides().ambient());
    ambient.put(scalar, value.quantity().requireNumber("ambient " + scalar));
    return of(BoundaryConditions.of(grid(), boundaries(), ambient), obstacles, backend, clock);
  }

  /** Adds an obstacle at rest. */
  public Domain withObstacle(Region region) {
    return withObstacle(Obstacle.of(region));
  }

  /** Adds an obstacle. Where two overlap, the later one gives the velocity. */
  public Domain withObstacle(Obstacle obstacle) {
    obstacle.solid().check(grid());
    return of(sides(), Lists.join(obstacles, List.of(obstacle)), backend, clock);
  }

  /** Its operators run on this backend. */
  public Domain withBackend(Backend newBackend) {
    return new Domain(obstacles, newBackend, clock, geometry);
  }

  /**
   * The domain with its obstacles, boundary conditions and sources as they are at this time. It
   * starts at time 0.
   */
  public Domain at(Value newTime) {
    return at(clock.at(newTime.quantity().requireNumber("time")));
  }

  @Internal
  public Domain at(Clock now) {
    return new Domain(obstacles, backend, now, geometry.at(now));
  }

  @Internal
  public Clock clock() {
    return clock;
  }

  /** Its cells. */
  public Grid grid() {
    return cells().grid();
  }

  /** Its boundary conditions. */
  public Boundaries boundaries() {
    return sides().boundaries();
  }

  /** In the order in which they were added. */
  public List<Obstacle> obstacles() {
    return obstacles;
  }

  /** The cells inside obstacles: {@code [batch or 1, z, y, x]}. */
  public Operand<TBool> solid(Ops tf) {
    return field(tf, () -> masks().solid(tf).operand());
  }

  /** The system that a projection in this domain solves. Its pressure is 0 on the open faces. */
  public PressureSystem pressureSystem(Ops tf) {
    return PressureSystem.of(grid(), field(tf, () -> masks().flags(tf).<TUint8>operand()))
        .withPeriodic(
            Stream.of(Axis.values())
                .limit(grid().dims())
                .filter(axis -> cells().isPeriodic(axis.index()))
                .toArray(Axis[]::new));
  }

  @Internal
  public Geometry geometry() {
    return geometry;
  }

  @Internal
  public Implementation implementation() {
    return backend.implementation();
  }

  /** With the ops that this factory builds. */
  @Internal
  public Instant in(FieldFactory factory) {
    return new Instant(factory, geometry, clock, implementation());
  }

  /** The same in a scope of this name, and in the precision of a user's field. */
  Instant in(Ops tf, String scope, Operand<?> field) {
    return in(factory(Scopes.under(tf, scope), field));
  }

  Lattice cells() {
    return geometry.cells();
  }

  Masks masks() {
    return geometry.masks();
  }

  BoundaryConditions sides() {
    return geometry.sides();
  }

  /** What an operator builds, with its pointwise and stencil terms fused. */
  <T extends TType> Operand<T> field(Ops tf, Supplier<Operand<T>> operator) {
    try (Fusion fusion = Fusion.open(tf, implementation())) {
      return fusion.result(Expr.of(tf, operator.get())).operand();
    }
  }

  /** The same for a velocity. */
  <T extends TFloating> Velocity<T> velocity(Ops tf, Supplier<Velocity<T>> operator) {
    try (Fusion fusion = Fusion.open(tf, implementation())) {
      return Lattice.velocity(fusion.results(Expr.all(tf, operator.get().components())));
    }
  }

  FieldFactory factory(Ops tf, Operand<?> field) {
    return cells().factory(tf, field);
  }
}
