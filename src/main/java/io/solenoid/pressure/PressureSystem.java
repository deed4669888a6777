package io.solenoid.pressure;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TUint8;
import org.tensorflow.types.family.TFloating;

/**
 * The matrix of {@code div(w grad p) = b} on the fluid cells, with {@code p = 0} elsewhere.
 * Immutable.
 *
 * <p>A face's weight {@code w} is 0 next to a solid cell, and otherwise 1 unless given. On cells
 * one unit wide that makes Wepner's matrix: 1 for each fluid neighbour, and minus the number of
 * neighbours that are not solid on the diagonal.
 */
public final class PressureSystem {
  public static final byte SOLID = SharedConstants.SOLID;
  public static final byte FLUID = SharedConstants.FLUID;
  public static final byte AIR = SharedConstants.AIR;

  private final Lattice cells;
  private final Operand<TUint8> flags;
  private final @Nullable Velocity<?> weights;

  private PressureSystem(Lattice cells, Operand<TUint8> flags, @Nullable Velocity<?> weights) {
    this.cells = cells;
    this.flags = flags;
    this.weights = weights;
  }

  /**
   * The system for an extended mask.
   *
   * @param flags {@link #SOLID}, {@link #FLUID} or {@link #AIR}, shaped {@code [batch or 1, z+2,
   *     y+2, x+2]}. The border says what lies outside; it holds solid or air.
   */
  public static PressureSystem of(Grid grid, Operand<TUint8> flags) {
    long[] extended = Arrays.stream(grid.cellShape()).map(n -> n + 2).toArray();
    if (!flags.shape().isCompatibleWith(Shape.of(extended).prepend(-1))) {
      throw new IllegalArgumentException(
          "The flags have shape %s, but a %s grid needs a batch axis and then %s."
              .formatted(flags.shape(), grid, Arrays.toString(extended)));
    }
    return new PressureSystem(Lattice.centres(grid, Boundaries.closed()), flags, null);
  }

  /** Joins the ends of these axes, and of no other. The flags' border is ignored there. */
  public PressureSystem withPeriodic(Axis... axes) {
    List<Boolean> periodic =
        Lists.of(cells.dims(), a -> Arrays.stream(axes).anyMatch(axis -> axis.index() == a));
    Lattice joined = new Lattice(cells.grid(), periodic, Lattice.CENTRED);
    return new PressureSystem(joined, flags, weights);
  }

  /** Gives each face a weight of 0 or more, with a batch axis of the solve's size or 1. */
  public PressureSystem withWeights(Velocity<?> faceWeights) {
    return new PressureSystem(cells, flags, faceWeights);
  }

  /** The matrix times a field: {@code div(w grad p)} in the fluid, and 0 elsewhere. */
  public <T extends TFloating> Operand<T> times(Ops tf, Operand<T> pressure) {
    return equation(tf).times(cells.read(tf, "pressure", pressure)).operand();
  }

  Lattice cells() {
    return cells;
  }

  PoissonSystem equation(Ops tf) {
    Expr mask = Expr.of(tf, flags);
    for (int axis = 0; axis < cells.dims(); axis++) {
      if (cells.isPeriodic(axis)) {
        mask = mask.trimmed(axis, 1, 1).extended(axis, true);
      }
    }
    return new PoissonSystem(
        cells, mask, weights == null ? List.of() : cells.read(tf, "weight", weights), 0);
  }
}
