package io.solenoid.physics.internal;

import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.CourantRate;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import org.tensorflow.op.Ops;

/** A domain at one time, with the scope and the precision in which an operator builds its ops. */
public record Instant(
    FieldFactory factory, Geometry geometry, Clock clock, Implementation implementation) {
  public Ops tf() {
    return factory.tf();
  }

  public int dims() {
    return factory.dims();
  }

  public Lattice cells() {
    return geometry.cells();
  }

  public BoundaryConditions sides() {
    return geometry.sides();
  }

  public Masks masks() {
    return geometry.masks();
  }

  /** With its ops in a scope of this name. */
  public Instant under(String scope) {
    return new Instant(factory.in(Scopes.under(tf(), scope)), geometry, clock, implementation);
  }

  public Instant on(Implementation other) {
    return new Instant(factory, geometry, clock, other);
  }

  /** With its sides alone. */
  public Instant withoutObstacles() {
    return new Instant(factory, geometry.withoutObstacles(), clock, implementation);
  }

  /** A number on a lattice's samples, at this time. */
  public Expr number(Quantity value, Lattice lattice) {
    return geometry.sample(factory, value.at(clock), lattice, false);
  }

  /** The component of a vector across a lattice's faces, at this time. */
  public Expr component(Quantity value, Lattice faces) {
    return geometry.sample(factory, value.at(clock), faces, true);
  }

  /** The CFL number of a velocity for a unit of time, with the sides' own velocity on them. */
  public Expr courantRate(List<Expr> velocity) {
    return new CourantRate(factory, geometry.sideMasks(), velocity).build(implementation);
  }
}
