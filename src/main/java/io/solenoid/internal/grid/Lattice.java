package io.solenoid.internal.grid;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.internal.value.Places;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * Where one field has its samples: at the cells' centres, or on their faces across the axis {@code
 * stagger}. It lets an operator be written once for scalars and for each velocity component.
 */
public record Lattice(Grid grid, List<Boolean> periodic, int stagger) {
  public static final int CENTRED = SharedConstants.CENTRED;

  public static Lattice centres(Grid grid, Boundaries boundaries) {
    return new Lattice(
        grid,
        Lists.of(
            grid.dims(), a -> boundaries.at(Side.of(a, false)).type() == Boundary.Type.PERIODIC),
        CENTRED);
  }

  /** The centres of cells one unit long, from an op's attributes. */
  public static Lattice of(long[] cells, long[] periodic) {
    return new Lattice(
        Grid.of(Arrays.stream(cells).mapToInt(n -> (int) n).toArray()),
        Lists.of(cells.length, a -> periodic[a] != 0),
        CENTRED);
  }

  /** The sides that a grid has, in the order x-, x+, y-, ... */
  public static List<Side> sidesOf(Grid grid) {
    return Lists.of(2 * grid.dims(), i -> Side.of(i / 2, i % 2 == 1));
  }

  /** The public form of a staggered field. */
  public static <T extends TFloating> Velocity<T> velocity(List<Expr> components) {
    return Velocity.of(Expr.<T>operands(components));
  }

  /** A factory in the precision of a user's field on this grid. */
  public FieldFactory factory(Ops tf, Operand<?> field) {
    return FieldFactory.like(tf, field, dims());
  }

  public Lattice faces(int axis) {
    return new Lattice(grid, periodic, axis);
  }

  public int dims() {
    return grid.dims();
  }

  public boolean isPeriodic(int axis) {
    return periodic.get(axis);
  }

  /** Whether the array ends with a face that repeats the first. */
  public boolean hasSeam() {
    return stagger != CENTRED && isPeriodic(stagger);
  }

  /** The number of distinct samples along an axis. */
  public int count(int axis) {
    return grid.cells(axis) + (axis == stagger && !isPeriodic(axis) ? 1 : 0);
  }

  /** Where sample 0 lies along an axis, in cells. */
  public double offset(int axis) {
    return axis == stagger ? 0 : 0.5;
  }

  public Metric metric() {
    return new Metric(this);
  }

  public double cellVolume() {
    return IntStream.range(0, dims()).mapToDouble(grid::spacing).reduce(1, (a, b) -> a * b);
  }

  public double shortestSpacing() {
    return IntStream.range(0, dims()).mapToDouble(grid::spacing).min().orElseThrow();
  }

  public double longestSpacing() {
    return IntStream.range(0, dims()).mapToDouble(grid::spacing).max().orElseThrow();
  }

  /** The array's shape, without the batch. */
  public long[] shape() {
    return stagger == CENTRED ? grid.cellShape() : grid.faceShape(stagger);
  }

  /** Where the array has its samples. The last face of a periodic axis lies on the first. */
  public Places places() {
    return new Places(
        Lists.of(dims(), a -> line(a, count(a) + (hasSeam() && a == stagger ? 1 : 0))));
  }

  /** The points on a side that lie beside the distinct samples. */
  public Places placesOn(Side side) {
    return new Places(
        Lists.of(
            dims(),
            a ->
                a == side.axis().index()
                    ? new Places.Line(
                        new double[] {side.isHigh() ? grid.size(a) : 0},
                        grid.cells(a),
                        grid.size(a),
                        false,
                        true)
                    : line(a, count(a))));
  }

  private Places.Line line(int axis, int points) {
    return new Places.Line(
        IntStream.range(0, points)
            .mapToDouble(i -> (i % count(axis) + offset(axis)) * grid.spacing(axis))
            .toArray(),
        grid.cells(axis),
        grid.size(axis),
        isPeriodic(axis),
        false);
  }

  /** The distinct samples of an array. */
  public Expr distinct(Expr stored) {
    return hasSeam() ? stored.lower(stagger) : stored;
  }

  /** The array that holds these distinct samples. */
  public Expr stored(Expr distinct) {
    return hasSeam() ? distinct.wrapped(stagger) : distinct;
  }

  /** On a periodic axis, the array with its last face set equal to the first. */
  public Expr withPeriodicSeam(Expr array) {
    return stored(distinct(array));
  }

  /** A user's field, after checking as much of its shape as is known. */
  public Expr read(Ops tf, String name, Operand<?> field) {
    return read(tf, grid, name, Shape.of(shape()), field);
  }

  /** The same for a field whose batch entries have this shape. */
  public static Expr read(Ops tf, Grid grid, String name, Shape shape, Operand<?> field) {
    UsageErrors.requireUsable(tf, name, field);
    Shape expected = shape.prepend(Shape.UNKNOWN_SIZE);
    if (!field.shape().isCompatibleWith(expected)) {
      throw new IllegalArgumentException(
          "The %s has shape %s, but on a %s grid it must be %s. Axes run [batch, z, y, x]."
              .formatted(
                  name, field.shape(), grid, expected.toString().replaceFirst("-1", "batch")));
    }
    return Expr.of(tf, field);
  }

  /** A user's staggered field, checked like {@link #read(Ops, String, Operand)}. */
  public List<Expr> read(Ops tf, String name, Velocity<?> field) {
    if (field.dims() != dims()) {
      throw new IllegalArgumentException(
          "The %s has %d components, but the grid is %dD.".formatted(name, field.dims(), dims()));
    }
    return Lists.of(dims(), a -> faces(a).read(tf, name + "'s " + Velocity.name(a), field.get(a)));
  }

  /** States the shape of a result that TensorFlow cannot infer. Not for gradient rules. */
  public Expr shaped(Expr field, Expr sameBatch) {
    return field.known(Shape.of(shape()).prepend(batchOf(sameBatch)).asArray());
  }

  /** States that an array lies on this lattice, in a gradient rule. Its batch may be 1. */
  public Expr known(Expr field) {
    return field.knownParameter(Shape.of(shape()).prepend(-1).asArray());
  }

  /** The size of the batch, or -1 if it is not known yet. Not for gradient rules. */
  public static long batchOf(Expr field) {
    Shape shape = field.staticShape();
    return shape.isUnknown() ? Shape.UNKNOWN_SIZE : shape.get(0);
  }

  /** The cell counts, x first, as a native op takes them. */
  public long[] cellsAttribute() {
    return IntStream.range(0, dims()).mapToLong(grid::cells).toArray();
  }

  public long[] periodicAttribute() {
    return Lists.bits(dims(), this::isPeriodic);
  }

  /** The cells' lengths, x first, as float64 of shape [1, dims]. */
  public Expr spacing(Ops tf) {
    double[] lengths = IntStream.range(0, dims()).mapToDouble(grid::spacing).toArray();
    return new FieldFactory(tf, DataType.DT_DOUBLE, dims()).vector(lengths).reshape(1, -1);
  }

  /**
   * A time over the cells' lengths, {@code [batch or 1, dims]}, which turns speeds into Courant
   * numbers.
   */
  public Expr inCells(FieldFactory factory, Expr dt) {
    return dt.reshape(-1, 1)
        .times(
            factory.vector(
                IntStream.range(0, dims()).mapToDouble(a -> 1 / grid.spacing(a)).toArray()));
  }

  /** Its distinct samples as the cells of a grid, for a solve on them. */
  public Lattice asCells() {
    return new Lattice(
        Grid.of(IntStream.range(0, dims()).map(this::count).toArray())
            .withSize(
                IntStream.range(0, dims()).mapToDouble(a -> count(a) * grid.spacing(a)).toArray()),
        periodic,
        CENTRED);
  }
}
