package io.solenoid.internal.grid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Places;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The distinct samples of a lattice, or other {@code places} in its domain. They are in float64, so
 * that both precisions see the same cells.
 */
public record Points(Ops tf, Lattice lattice, List<Expr> places) {
  public Points(Ops tf, Lattice lattice) {
    this(tf, lattice, List.of());
  }

  public static Points at(Ops tf, Places places) {
    List<Places.Line> lines = places.lines();
    Grid grid =
        Grid.of(lines.stream().mapToInt(Places.Line::cells).toArray())
            .withSize(lines.stream().mapToDouble(Places.Line::length).toArray());
    FieldFactory factory = new FieldFactory(tf, DataType.DT_DOUBLE, grid.dims());
    return new Points(
        tf,
        new Lattice(grid, lines.stream().map(Places.Line::periodic).toList(), Lattice.CENTRED),
        Lists.of(grid.dims(), a -> places.along(factory, a)));
  }

  /** What {@code measure} gives at coordinates of shape {@code [batch, rows, count]}, as that. */
  public static Expr measure(
      Lattice cells, List<Expr> coordinates, Function<Points, Expr> measure) {
    Ops tf = coordinates.get(0).tf();
    List<Expr> precise = coordinates.stream().map(x -> x.cast(DataType.DT_DOUBLE)).toList();
    if (cells.dims() == 2) {
      return measure.apply(new Points(tf, cells, precise));
    }
    Expr z = Expr.of(tf, tf.constant(1));
    Expr deep =
        measure.apply(
            new Points(tf, cells, precise.stream().map(x -> x.apply("ExpandDims", z)).toList()));
    return Node.of(tf, "Squeeze")
        .inputs(deep)
        .with(op -> op.setAttr("squeeze_dims", new long[] {1}))
        .output();
  }

  public FieldFactory factory() {
    return new FieldFactory(tf, DataType.DT_DOUBLE, lattice.dims());
  }

  /** Each point's coordinate along an axis. */
  public Expr along(int axis) {
    double spacing = lattice.grid().spacing(axis);
    return places.isEmpty()
        ? factory().along(axis, lattice.count(axis), i -> (i + lattice.offset(axis)) * spacing)
        : places.get(axis);
  }

  /** Zeros with one value a point. A cylinder's distance lacks the axis along which it lies. */
  public Expr zeros() {
    return Expr.sum(Lists.of(lattice.dims(), a -> along(a).zeros()));
  }

  /** From a centre to each point. On a periodic axis, from the centre's nearest image. */
  public List<Expr> offsetFrom(List<Expr> center) {
    return Lists.of(lattice.dims(), a -> offsetFrom(along(a), center.get(a), a));
  }

  /** The same along one axis, for coordinates in any precision. */
  public Expr offsetFrom(Expr coordinate, Expr center, int axis) {
    Expr offset = coordinate.minus(center);
    double size = lattice.grid().size(axis);
    return lattice.isPeriodic(axis)
        ? offset.minus(offset.times(1 / size).plus(0.5).floor().discreteChoice().times(size))
        : offset;
  }
}
