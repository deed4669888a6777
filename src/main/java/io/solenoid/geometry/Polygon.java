package io.solenoid.geometry;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.shape.Deformation;
import io.solenoid.internal.shape.MovingCorners;
import io.solenoid.internal.shape.Perimeter;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/**
 * The inside of a closed line through some points in x and y, which may be concave. In 3D it is
 * extruded along z. It turns about the mean of its points.
 */
public final class Polygon extends Region {
  private final Perimeter perimeter;

  private Polygon(Perimeter perimeter) {
    this(perimeter, null);
  }

  private Polygon(Perimeter perimeter, @Nullable Deformation deformation) {
    super(perimeter, deformation);
    this.perimeter = perimeter;
  }

  /**
   * From 3 to 2,000 fixed points, {@code [count, 2]} or {@code [batch, count, 2]}, in either
   * direction.
   */
  public static Polygon of(FieldArray points) {
    return new Polygon(Perimeter.of(points));
  }

  /** The same from an operand. Under a finite-volume scheme each point has a gradient. */
  public static Polygon of(Operand<? extends TFloating> points) {
    return new Polygon(Perimeter.of(points));
  }

  /**
   * Through 3 to 200 points, each a vector of x and y that may vary in time. As an obstacle in
   * smoke it then moves the fluid. It is where they are, and turns about their mean at time 0.
   */
  public static Polygon through(List<Value> points) {
    MovingCorners corners = new MovingCorners(points.stream().map(Value::quantity).toList());
    return new Polygon(
        corners.at(Clock.START),
        corners.corners().stream().anyMatch(Quantity::variesInTime) ? corners : null);
  }

  /** With this as the point that it turns about, and that its torque refers to. */
  public Polygon about(Value point) {
    return new Polygon(
        perimeter.placed(point.quantity(), point.quantity(), Quantity.of(1)), deformation);
  }
}
