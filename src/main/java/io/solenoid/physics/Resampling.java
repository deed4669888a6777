package io.solenoid.physics;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Moves fields to another resolution of the same domain; only the new grid's cell counts matter.
 *
 * <p>A coarser cell or face takes the mean of what it covers. That conserves a field's integral
 * and, by a whole factor, keeps a velocity free of divergence. A finer one is interpolated.
 */
public final class Resampling {
  private Resampling() {}

  /** A centred field on the grid {@code to}. */
  public static <T extends TFloating> Operand<T> resample(
      Ops tf, Domain from, Operand<T> field, Grid to) {
    FieldFactory factory = from.factory(Scopes.under(tf, "resample"), field);
    return resample(factory, from.cells(), from.cells().read(factory.tf(), "field", field), to)
        .operand();
  }

  /** A velocity on the grid {@code to}. */
  public static <T extends TFloating> Velocity<T> resample(
      Ops tf, Domain from, Velocity<T> velocity, Grid to) {
    FieldFactory factory = from.factory(Scopes.under(tf, "resample"), velocity.get(0));
    List<Expr> faces = from.cells().read(factory.tf(), "velocity", velocity);
    return Lattice.velocity(
        Lists.of(factory.dims(), a -> resample(factory, from.cells().faces(a), faces.get(a), to)));
  }

  private static Expr resample(FieldFactory factory, Lattice from, Expr field, Grid grid) {
    if (grid.dims() != from.dims()) {
      throw new IllegalArgumentException(
          "A field on a %s grid cannot be resampled to %s.".formatted(from.grid(), grid));
    }
    Lattice to = new Lattice(grid, from.periodic(), from.stagger());
    Expr values = from.distinct(field);
    for (int axis = 0; axis < from.dims(); axis++) {
      if (grid.cells(axis) != from.grid().cells(axis)) {
        values = new Taps(from, to, axis).apply(factory, values);
      }
    }
    return to.stored(values);
  }

  /** Each new sample along one axis as a weighted sum of consecutive old ones. */
  private record Taps(Lattice from, Lattice to, int axis) {
    Expr apply(FieldFactory factory, Expr field) {
      int taps = averages() ? (int) Math.ceil(ratio()) + 1 : 2;
      int count = to.count(axis);
      return Expr.sum(
          Lists.of(
              taps,
              tap -> {
                int[] old = IntStream.range(0, count).map(i -> inside(first(i) + tap)).toArray();
                return field
                    .gather(
                        Expr.of(factory.tf(), factory.tf().constant(old)), factory.dims() - axis)
                    .times(factory.along(axis, count, i -> weight(i, first(i) + tap)));
              }));
    }

    /** The length of a new cell, in old ones. */
    private double ratio() {
      return (double) from.grid().cells(axis) / to.grid().cells(axis);
    }

    private boolean averages() {
      return ratio() > 1 && axis != from.stagger();
    }

    private double position(int i) {
      return (i + to.offset(axis)) * ratio() - from.offset(axis);
    }

    private int first(int i) {
      return (int) Math.floor(averages() ? i * ratio() : position(i));
    }

    private double weight(int i, int old) {
      return averages()
          ? Math.max(0, Math.min(old + 1, (i + 1) * ratio()) - Math.max(old, i * ratio())) / ratio()
          : 1 - Math.abs(position(i) - old);
    }

    private int inside(int old) {
      int count = from.count(axis);
      return from.isPeriodic(axis)
          ? Math.floorMod(old, count)
          : Math.min(Math.max(old, 0), count - 1);
    }
  }
}
