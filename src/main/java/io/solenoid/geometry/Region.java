package io.solenoid.geometry;

import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Combination;
import io.solenoid.internal.shape.Deformation;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.value.FieldFunction;
import org.jspecify.annotations.Nullable;

/**
 * A part of space. Immutable. A whole cell belongs to it if the cell's centre does; the
 * finite-volume schemes see its surface between the centres.
 */
public abstract sealed class Region
    permits Airfoil, Box, Cylinder, DistanceField, Mask, Polygon, Sphere, Region.Combined {
  private final Form form;

  /** Null but for a polygon whose points vary in time. */
  final @Nullable Deformation deformation;

  Region(Form form) {
    this(form, null);
  }

  Region(Form form, @Nullable Deformation deformation) {
    this.form = form;
    this.deformation = deformation;
  }

  static final class Combined extends Region {
    Combined(Region first, Region second, boolean subtracts) {
      super(Combination.of(body(first), body(second), subtracts));
    }
  }

  @Internal
  public final Form form() {
    if (deformation != null) {
      throw new IllegalArgumentException(
          "A polygon whose points vary in time can only be a whole obstacle. Give it fixed"
              + " points.");
    }
    return form;
  }

  /** At time 0. */
  final Form restingForm() {
    return form;
  }

  /**
   * The share of each cell or face that it covers, from 0 to 1: the place of a {@link
   * io.solenoid.grid.Boundary#withPatch patch}, or of a sponge layer.
   */
  public final Value coverage() {
    Form shape = form();
    return Value.of(
        new FieldFunction(
            given -> {
              shape.check(Points.at(given.factory().tf(), given.places()).lattice().grid());
              return shape.coverage(given.factory().tf(), given.places());
            },
            true,
            FieldFunction.Reads.NEITHER,
            shape.isFixed()));
  }

  /** What lies in this or in the other. It turns about this one's centre. */
  public final Region union(Region other) {
    return new Combined(this, other, false);
  }

  /** What lies in this, but not in the other. It turns about this one's centre. */
  public final Region difference(Region other) {
    return new Combined(this, other, true);
  }

  private static Body body(Region region) {
    if (region.form() instanceof Body body) {
      return body;
    }
    throw new IllegalArgumentException(
        "A mask cannot be combined with a shape. Combine the arrays, or use a distance field.");
  }
}
