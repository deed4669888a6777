package io.solenoid.internal.numerics;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * Linear interpolation at shifted positions in a padded field, in stock ops.
 *
 * <p>Positions are a whole start plus a shift, in cells, which keeps float32 accurate on a large
 * grid. A shift of any length ends inside the ghost layer, and NaN counts as 0.
 */
public final class Trace {
  /** The cell in which each trace ends, and the position within it. */
  private record Cell(Expr corners, List<Expr> fraction) {}

  private final Lattice lattice;
  private final int rank;
  private final Cell above;
  private final Cell below;

  /** Each shift has a batch axis and then {@code rank} more. */
  public Trace(Lattice lattice, List<Expr> start, List<Expr> shift, int rank) {
    this.lattice = lattice;
    this.rank = rank;
    this.above = locate(start, shift, Expr::floor);
    this.below = locate(start, shift, cut -> cut.negated().floor().plus(1).negated());
  }

  /** The values at the corners of each trace's cell. Bit a of a corner's number steps along a. */
  public List<Expr> corners(Expr padded, UnaryOperator<Expr> substitute) {
    return corners(above, padded, substitute);
  }

  /**
   * The interpolated value. There is a kink on each sample, where every trace of a fluid at rest
   * ends; the gradient there is the mean of both sides', which favours no direction.
   */
  public Expr value(Expr padded, UnaryOperator<Expr> substitute) {
    Expr value = interpolate(corners(above, padded, substitute), above.fraction());
    Expr excess = interpolate(corners(below, padded, substitute), below.fraction()).minus(value);
    return value.plus(excess.minus(excess.straightThrough()).times(0.5));
  }

  private List<Expr> corners(Cell cell, Expr padded, UnaryOperator<Expr> substitute) {
    Expr batch = padded.shape().first(0).reshape();
    long[] shape = ones(rank + 1);
    shape[0] = -1;
    Expr entries = batch.number(0).apply("Range", batch, batch.number(1)).reshape(shape);
    Expr indices = cell.corners().plus(entries.times(stride(lattice.dims())));
    return Node.of(padded.tf(), "Unpack")
        .inputs(substitute.apply(padded.reshape(-1).gather(indices, 0)))
        .with(op -> op.setAttr("num", 1L << lattice.dims()))
        .outputs();
  }

  private static Expr interpolate(List<Expr> corners, List<Expr> fraction) {
    List<Expr> values = corners;
    for (Expr t : fraction) {
      List<Expr> pairs = values;
      values =
          Lists.of(
              pairs.size() / 2,
              i -> pairs.get(2 * i).plus(t.times(pairs.get(2 * i + 1).minus(pairs.get(2 * i)))));
    }
    return values.get(0);
  }

  private Cell locate(List<Expr> start, List<Expr> shift, UnaryOperator<Expr> whole) {
    List<Expr> fraction = new ArrayList<>();
    List<Expr> offsets = new ArrayList<>();
    for (int a = 0; a < lattice.dims(); a++) {
      Expr from = start.get(a);
      boolean periodic = lattice.isPeriodic(a);
      Expr low = periodic ? from.number(-SharedConstants.LONGEST_TRACE) : from.negated().plus(-1);
      Expr high =
          periodic
              ? from.number(SharedConstants.LONGEST_TRACE)
              : from.negated().plus(lattice.count(a));
      Expr cut = shift.get(a).onlyWhere(shift.get(a).apply("IsNan").not()).max(low).min(high);
      Expr offset = whole.apply(cut.discreteChoice()).max(low).min(high.plus(-1));
      fraction.add(cut.minus(offset));
      Expr index = offset.cast(DataType.DT_INT32).plus(from.cast(DataType.DT_INT32));
      index = periodic ? index.apply("FloorMod", index.number(lattice.count(a))) : index;
      offsets.add(index.plus(1).times(stride(a)));
    }
    return new Cell(Expr.sum(offsets).plus(cornerOffsets(start.get(0).tf())), fraction);
  }

  private Expr cornerOffsets(Ops tf) {
    int[] offsets = new int[1 << lattice.dims()];
    Arrays.setAll(offsets, c -> (c & 1) + (c >> 1 & 1) * stride(1) + (c >> 2) * stride(2));
    long[] shape = ones(rank + 2);
    shape[0] = offsets.length;
    return Expr.of(tf, tf.constant(offsets)).reshape(shape);
  }

  private int stride(int axis) {
    return axis == 0 ? 1 : stride(axis - 1) * (lattice.count(axis - 1) + 2);
  }

  private static long[] ones(int count) {
    long[] shape = new long[count];
    Arrays.fill(shape, 1);
    return shape;
  }
}
