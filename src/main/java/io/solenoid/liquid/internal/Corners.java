package io.solenoid.liquid.internal;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.proto.DataType;

/**
 * The samples of a lattice round each particle, as arrays of shape {@code [batch, corners, count]}.
 */
public final class Corners {
  private final Lattice lattice;
  private final Expr size;
  private final Expr index;

  /** By axis: the corner's weight, its slope by the cell, and the offset to the corner in cells. */
  private final List<Expr> weights = new ArrayList<>();

  private final List<Expr> signs = new ArrayList<>();
  private final List<Expr> offsets = new ArrayList<>();

  /** The places are in cells. One beyond a side wraps, or stands on that side. */
  public Corners(FieldFactory factory, Lattice lattice, List<Expr> places) {
    this.lattice = lattice;
    int dims = lattice.dims();
    size =
        Expr.of(
            factory.tf(),
            factory
                .tf()
                .constant(
                    IntStream.range(0, dims).map(lattice::count).reduce(1, Math::multiplyExact)));
    Expr flat = places.get(0).rowStarts(size);
    int stride = 1;
    for (int a = 0; a < dims; a++) {
      int n = lattice.grid().cells(a);
      Expr place = places.get(a);
      Expr inside = lattice.isPeriodic(a) ? wrapped(place, n) : place.clamp(0, n);
      Expr along = inside.plus(-lattice.offset(a));
      Expr base = along.discreteChoice().floor().min(factory.number(n - 1)).discreteChoice();
      Expr bit = bits(factory, a).reshape(1, -1, 1);
      Expr sign = bit.times(2).plus(-1);
      Expr offset = bit.minus(along.minus(base));
      signs.add(sign);
      offsets.add(offset);
      weights.add(offset.times(sign).negated().plus(1));
      // Clamping is the same as a ghost layer that repeats the nearest sample.
      Expr sample = base.plus(bit).cast(DataType.DT_INT32);
      sample =
          lattice.isPeriodic(a)
              ? sample.apply("FloorMod", sample.number(n))
              : sample.clamp(0, lattice.count(a) - 1);
      flat = flat.plus(sample.times(stride));
      stride *= lattice.count(a);
    }
    index = flat.discreteChoice();
  }

  /** For each corner, 1 if it is the upper one along an axis. */
  public static Expr bits(FieldFactory factory, int axis) {
    return factory.vector(
        IntStream.range(0, 1 << factory.dims()).mapToDouble(c -> (c >> axis) & 1).toArray());
  }

  public static Expr wrapped(Expr place, double period) {
    return place.minus(
        place.discreteChoice().times(1 / period).floor().times(period).discreteChoice());
  }

  /** From each particle to its corners along an axis, in units of length. */
  public Expr offset(int axis) {
    return offsets.get(axis).times(lattice.grid().spacing(axis));
  }

  /** The sum of the particles' weighted values on the stored samples. */
  public Expr scatter(Expr values) {
    long[] shape =
        IntStream.rangeClosed(0, lattice.dims())
            .mapToLong(i -> i == 0 ? -1 : lattice.count(lattice.dims() - i))
            .toArray();
    Expr total = index.shape().first(0).reshape().times(size);
    return lattice.stored(values.times(product(weights)).summedAt(index, total).reshape(shape));
  }

  /** A field at the particles: {@code [batch, 1, count]}. */
  public Expr value(Expr field) {
    return sum(field, weights);
  }

  /** Its derivative along an axis. */
  public Expr slope(Expr field, int axis) {
    List<Expr> factors = new ArrayList<>(weights);
    factors.set(axis, signs.get(axis).times(1 / lattice.grid().spacing(axis)));
    return sum(field, factors);
  }

  private Expr sum(Expr field, List<Expr> factors) {
    return Node.of(field.tf(), "Sum")
        .inputs(
            lattice.distinct(field).reshape(-1).gather(index, 0).times(product(factors)),
            size.number(1))
        .with(op -> op.setAttr("keep_dims", true))
        .output();
  }

  private static Expr product(List<Expr> factors) {
    return factors.stream().reduce(Expr::times).orElseThrow();
  }
}
