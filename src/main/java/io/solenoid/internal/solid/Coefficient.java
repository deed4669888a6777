package io.solenoid.internal.solid;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Eager;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import org.jspecify.annotations.Nullable;

/**
 * A viscosity or a diffusivity.
 *
 * @param eddy a field at the cells' centres that adds to the given value, or null
 */
public record Coefficient(Quantity given, @Nullable Expr eddy) {
  public static final Coefficient NONE = new Coefficient(Quantity.ZERO, null);

  public static Coefficient of(Value value, String name) {
    return new Coefficient(
        value.quantity().requireNotNegative(name, Quantity.Varying.IN_SPACE_AND_TIME), null);
  }

  /** Throws if it is known to be negative, or not finite, in a cell at time 0. */
  public void check(Lattice cells, String name) {
    if (given.isFixed() || !given.isKnown()) {
      return;
    }
    boolean bad =
        Eager.evaluate(
            tf -> {
              Expr values =
                  given.at(Clock.START).field(new Points(tf, cells).factory(), cells.places());
              return ThinWalls.isTrue(values.below(values.number(0)).or(values.isFinite().not()));
            });
    if (bad) {
      throw new IllegalArgumentException(
          "The " + name + " is negative or not finite in some cells. Bound it, as with max.");
    }
  }

  public Coefficient plus(Expr field) {
    return new Coefficient(given, eddy == null ? field : eddy.plus(field));
  }

  public Coefficient at(Clock clock) {
    return new Coefficient(given.at(clock), eddy);
  }

  public boolean isZero() {
    return eddy == null && given.isZero();
  }

  public boolean isUniform() {
    return eddy == null && !given.variesInSpace();
  }

  private Expr number(FieldFactory factory) {
    return given.variesInTime()
        ? given.number(factory).max(factory.number(0))
        : given.number(factory);
  }

  /**
   * One number if it is uniform; and otherwise a field at the cells' centres, which is at least 0.
   */
  public Expr centred(FieldFactory factory, Geometry geometry) {
    if (isUniform()) {
      return number(factory);
    }
    Expr own = geometry.sample(factory, given, geometry.cells(), false);
    Expr rest =
        eddy == null
            ? geometry.cells().places().zeros(factory)
            : eddy.in(factory.tf()).cast(factory.type());
    return own.plus(rest).max(factory.number(0));
  }

  /** The same on the stored faces across an axis. */
  public Expr onFaces(FieldFactory factory, Geometry geometry, int axis) {
    Expr centred = centred(factory, geometry);
    return isUniform() ? centred : Stencils.onFaces(geometry.cells(), centred, axis);
  }

  /** What a kernel's own Laplacian takes: the coefficient if it is uniform, and otherwise 0. */
  public Expr uniformPart(FieldFactory factory) {
    return isUniform() ? number(factory) : Quantity.ZERO.number(factory);
  }

  /**
   * The longest step for which the explicit stress of a viscosity field is stable beside its
   * implicit Laplacian. Patchworks of two viscosities were stable up to five times this, and not at
   * 25 times.
   */
  public Expr longestStep(FieldFactory factory, Geometry geometry) {
    Lattice cells = geometry.cells();
    Expr field = centred(factory, geometry).diagnostic();
    return Lists.of(
            cells.dims(),
            a ->
                field
                    .extended(a, cells.isPeriodic(a))
                    .difference(a)
                    .abs()
                    .reduce("Max", cells.dims()))
        .stream()
        .reduce(Expr::max)
        .orElseThrow()
        .apply("Reciprocal")
        .times(200 * Math.pow(cells.shortestSpacing(), 2))
        .diagnostic();
  }

  /**
   * The value, in a run that fails if this is an operand below 0. Any other kind is checked
   * earlier, or cut off at 0.
   */
  public Expr unlessNegative(FieldFactory factory, Expr value) {
    if (given.isKnown() || given.variesInTime() || !isUniform()) {
      return value;
    }
    return Checks.failIfNegative(
        given.number(factory),
        "A viscosity or a diffusivity is negative. Train its logarithm, or bound it, as with"
            + " softplus.",
        value);
  }

  /** Its largest value in each batch entry. */
  public Expr largest(FieldFactory factory, Geometry geometry) {
    Expr centred = centred(factory, geometry);
    return isUniform() ? centred : centred.reduce("Max", factory.dims());
  }
}
