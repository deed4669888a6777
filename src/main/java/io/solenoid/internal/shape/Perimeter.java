package io.solenoid.internal.shape;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * A polygon in x and y, extruded along z. What lies within an odd number of its loops is inside.
 *
 * @param corners their x and y in turn, as {@code [batch or 1, 2 count]} in float64
 * @param known the same, if they are fixed
 * @param anchor the point among the corners that lies at the centre; null for their mean
 * @param center where that point is put; null to leave the corners where they are
 * @param scale the factor on the corners' offsets from the anchor
 */
public record Perimeter(
    Function<Ops, Expr> corners,
    int count,
    @Nullable FieldArray known,
    @Nullable Quantity anchor,
    @Nullable Quantity center,
    Quantity scale)
    implements Body {
  public static final int MOST_CORNERS = 2000;

  public static Perimeter of(FieldArray corners) {
    double[] values = corners.toDoubles();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("The points hold NaN or infinity. Replace those values.");
    }
    int count = countOf(Shape.of(corners.shape()));
    Memo memo = new Memo();
    return new Perimeter(
        tf ->
            memo.get(
                tf,
                "corners",
                true,
                in -> Expr.of(in, in.constant(values)).reshape(-1, 2L * count)),
        count,
        corners,
        null,
        null,
        Quantity.of(1));
  }

  public static Perimeter of(Operand<?> corners) {
    int count = countOf(corners.shape());
    return new Perimeter(
        tf -> Expr.of(tf, corners).cast(DataType.DT_DOUBLE).reshape(-1, 2L * count),
        count,
        null,
        null,
        null,
        Quantity.of(1));
  }

  private static int countOf(Shape shape) {
    int rank = shape.numDimensions();
    if (rank < 2
        || rank > 3
        || shape.get(rank - 1) != 2
        || shape.get(rank - 2) < 3
        || shape.get(rank - 2) > MOST_CORNERS) {
      throw new IllegalArgumentException(
          "An outline needs the x and y of 3 to 2,000 points, as [count, 2] or [batch, count, 2],"
              + " not "
              + shape
              + ".");
    }
    return (int) shape.get(rank - 2);
  }

  public Perimeter placed(
      @Nullable Quantity newAnchor, @Nullable Quantity newCenter, Quantity newScale) {
    return new Perimeter(corners, count, known, newAnchor, newCenter, newScale);
  }

  @Override
  public boolean isFixed() {
    return known != null
        && Stream.of(anchor, center, scale).allMatch(part -> part == null || part.isFixed());
  }

  @Override
  public void check(Grid grid) {
    if (center != null) {
      center.requireVector("outline's center", grid.dims());
    }
  }

  /** Requires that it is fixed, and that it has an anchor if it has a centre. */
  Bounds bounds(int dims) {
    double[] values = Objects.requireNonNull(known).toDoubles();
    IntFunction<DoubleSummaryStatistics> range =
        a ->
            a == 2
                ? DoubleStream.of(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)
                    .summaryStatistics()
                : IntStream.range(0, values.length / 2)
                    .mapToDouble(i -> values[2 * i + a])
                    .map(
                        place ->
                            anchor == null || center == null
                                ? place
                                : center.fixed(a) + scale.fixed(0) * (place - anchor.fixed(a)))
                    .summaryStatistics();
    return Bounds.of(dims, a -> range.apply(a).getMin(), a -> range.apply(a).getMax());
  }

  /** The corners as {@code [batch or 1, count, 2]}. */
  private Expr pairs(FieldFactory factory) {
    return corners.apply(factory.tf()).reshape(-1, count, 2);
  }

  private Expr anchor(FieldFactory factory, int axis) {
    if (anchor != null) {
      return anchor.component(factory.precise(), axis);
    }
    return factory
        .precise()
        .uniform(
            axis == 2
                ? factory.precise().number(0)
                : pairs(factory).at(0, axis).reduce("Sum", 2).times(1.0 / count));
  }

  @Override
  public Expr center(FieldFactory factory, int axis) {
    return center != null
        ? center.component(factory, axis)
        : anchor(factory, axis).cast(factory.type());
  }

  /** The corners' offsets from the centre along an axis, as {@code [batch or 1, count, 1]}. */
  private Expr offsets(FieldFactory factory, int axis) {
    return pairs(factory)
        .at(0, axis)
        .minus(anchor(factory, axis).reshape(-1, 1, 1))
        .times(scale.row(factory.precise()));
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    List<List<Expr>> all =
        Lists.of(
            2,
            a -> {
              Expr offsets = offsets(factory, a).cast(factory.type());
              return Lists.of(count, i -> factory.uniform(offsets.at(1, i)));
            });
    List<Expr> squares = new ArrayList<>();
    List<Expr> signs = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int next = (i + 1) % count;
      Expr dx = all.get(0).get(next).minus(all.get(0).get(i));
      Expr dy = all.get(1).get(next).minus(all.get(1).get(i));
      Expr x = offset.get(0).minus(all.get(0).get(i));
      Expr y = offset.get(1).minus(all.get(1).get(i));
      // The distance is least at this share of the edge, so it does not change with it.
      Expr share =
          x.times(dx)
              .plus(y.times(dy))
              .over(dx.squared().plus(dy.squared()).plus(1e-200))
              .clamp(0, 1)
              .withoutInfluence();
      squares.add(x.minus(share.times(dx)).squared().plus(y.minus(share.times(dy)).squared()));
      // A ray along x crosses an edge that passes its height, on the edge's left if that rises.
      Expr starts = all.get(1).get(i).above(offset.get(1));
      Expr ends = all.get(1).get(next).above(offset.get(1));
      Expr left = dx.times(y).above(dy.times(x));
      signs.add(
          ends.and(starts.not())
              .and(left)
              .or(starts.and(ends.not()).and(left.not()))
              .select(factory.number(-1), factory.number(1)));
    }
    return Lists.joinedInPairs(squares, Expr::min)
        .plus(1e-200)
        .sqrt()
        .times(Lists.joinedInPairs(signs, Expr::times).discreteChoice());
  }

  @Override
  public void outline(Outline to) {
    Expr x = offsets(to.factory, 0);
    Expr y = offsets(to.factory, 1);
    to.polygon(count, Expr.concat(0, x, y), center(to.factory));
  }
}
