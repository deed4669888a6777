package io.solenoid.internal.value;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The points of a rectilinear lattice in a domain, at which a value is sampled.
 *
 * @param scattered the coordinates of other points that take their place, in float64; or none
 */
public record Places(List<Line> lines, List<Expr> scattered) {
  public Places(List<Line> lines) {
    this(lines, List.of());
  }

  /**
   * The coordinates along one axis.
   *
   * @param cells of the domain along this axis, which has this length
   * @param flat whether the points lie on a side across this axis
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Line(
      double[] coordinates, int cells, double length, boolean periodic, boolean flat) {}

  public Expr along(FieldFactory factory, int axis) {
    double[] coordinates = lines.get(axis).coordinates;
    return scattered.isEmpty()
        ? factory.along(axis, coordinates.length, i -> coordinates[i])
        : scattered.get(axis).cast(factory.type());
  }

  /** With at most so many of the points along each axis, evenly spread. */
  public Places thinned(int most) {
    return new Places(
        lines.stream()
            .map(
                line -> {
                  int count = Math.min(most, line.coordinates.length);
                  double[] kept =
                      IntStream.range(0, count)
                          .mapToDouble(
                              i ->
                                  line.coordinates[
                                      (int) ((i + 0.5) * line.coordinates.length / count)])
                          .toArray();
                  return new Line(kept, line.cells, line.length, line.periodic, line.flat);
                })
            .toList());
  }

  /** Zeros with one value a point. */
  public Expr zeros(FieldFactory factory) {
    int dims = lines.size();
    return factory.zeros(
        IntStream.range(0, dims)
            .mapToLong(i -> lines.get(dims - 1 - i).coordinates.length)
            .toArray());
  }
}
