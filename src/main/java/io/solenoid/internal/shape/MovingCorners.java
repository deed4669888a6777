package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.BiFunction;
import org.tensorflow.proto.DataType;

/**
 * A polygon whose corners are functions of the time. Along an edge the velocity is linear, and near
 * one it is that of its nearest point.
 */
public record MovingCorners(List<Quantity> corners) implements Deformation {
  public static final int MOST_CORNERS = 200;

  public MovingCorners {
    if (corners.size() < 3 || corners.size() > MOST_CORNERS) {
      throw new IllegalArgumentException(
          "A polygon whose points vary needs 3 to 200 of them, not "
              + corners.size()
              + ". Give a larger one a deformation.");
    }
    corners.forEach(corner -> corner.requireVector("polygon's point", 2, Quantity.Varying.IN_TIME));
  }

  @Override
  public List<Quantity> quantities() {
    return corners;
  }

  @Override
  public void check(Grid grid) {}

  /** The polygon at a time. */
  public Perimeter at(Clock clock) {
    return new Perimeter(
        tf -> {
          FieldFactory plane = new FieldFactory(tf, DataType.DT_DOUBLE, 2);
          return Columns.of(
                  plane,
                  Lists.of(
                      2 * corners.size(),
                      i -> corners.get(i / 2).at(clock.uncontrolled()).component(plane, i % 2)))
              .reshape(-1, 2L * corners.size());
        },
        corners.size(),
        null,
        null,
        null,
        Quantity.of(1));
  }

  @Override
  public Sample sample(Body rest, Window window, List<Expr> shift, Clock clock) {
    FieldFactory factory = window.factory();
    List<Expr> points = Vectors.plus(window.points(), shift);
    BiFunction<Quantity, Clock, List<Expr>> read =
        (corner, then) ->
            Lists.of(
                2,
                a ->
                    factory.uniform(
                        corner
                            .at(then)
                            .component(new FieldFactory(factory.tf(), DataType.DT_DOUBLE, 2), a)
                            .reshape(-1)));
    List<List<Expr>> places =
        corners.stream().map(corner -> read.apply(corner, clock.uncontrolled())).toList();
    List<List<Expr>> speeds =
        corners.stream()
            .map(
                corner ->
                    Lists.of(2, a -> clock.rate(factory, then -> read.apply(corner, then).get(a))))
            .toList();
    Expr total = factory.number(0);
    List<Expr> sum = List.of(total, total);
    for (int i = 0; i < corners.size(); i++) {
      int next = (i + 1) % corners.size();
      List<Expr> edge = Vectors.minus(places.get(next), places.get(i));
      List<Expr> offset = Vectors.minus(points.subList(0, 2), places.get(i));
      Expr share = Vectors.dot(offset, edge).over(Vectors.dot(edge, edge).plus(1e-200)).clamp(0, 1);
      List<Expr> away = Vectors.plusTimes(offset, edge, share.negated());
      // Inverse distances blend the edges where several are near.
      Expr weight =
          Vectors.dot(away, away)
              .times(Math.pow(window.cells().shortestSpacing(), -2))
              .plus(0.01)
              .squared()
              .reciprocal();
      total = total.plus(weight);
      sum =
          Vectors.plusTimes(
              sum,
              Vectors.plusTimes(
                  speeds.get(i), Vectors.minus(speeds.get(next), speeds.get(i)), share),
              weight);
    }
    Perimeter now = at(clock);
    List<Expr> velocity = Vectors.times(sum, total.reciprocal());
    return new Sample(
        now.distance(factory, Vectors.minus(points, now.center(factory))),
        Lists.of(window.dims(), a -> a < 2 ? velocity.get(a) : points.get(a).zeros()));
  }
}
