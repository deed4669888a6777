package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import io.solenoid.physics.Backend;
import io.solenoid.pressure.PressureSolution;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.pressure.PressureSystem;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.tensorflow.EagerSession;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TUint8;
import org.tensorflow.types.family.TFloating;

/** One pressure system on cells one unit wide, as a user's arrays. */
record Problem(Grid grid, FieldArray rhs, FieldArray flags) {
  record Answer(FieldArray pressure, int iterations, FieldArray residual) {}

  static Problem read(Path file) {
    Map<String, FieldArray> arrays = Npz.read(file, Set.of("rhs", "flags")::contains);
    FieldArray rhs = arrays.get("rhs");
    FieldArray flags = arrays.get("flags");
    if (rhs == null || flags == null) {
      throw bad(
          file,
          rhs == null ? "rhs" : "flags",
          "is missing. Save both: numpy.savez(file, rhs=..., flags=...).");
    }
    long[] shape = rhs.shape();
    if (shape.length < 2 || shape.length > 3 || rhs.size() == 0) {
      throw bad(
          file,
          "rhs",
          "has shape " + Arrays.toString(shape) + ", but must be [y, x] or [z, y, x].");
    }
    long[] extended = Arrays.stream(shape).map(n -> n + 2).toArray();
    if (!Arrays.equals(flags.shape(), extended)) {
      throw bad(
          file,
          "flags",
          "has shape %s, but must be %s: two larger than rhs on each axis."
              .formatted(Arrays.toString(flags.shape()), Arrays.toString(extended)));
    }
    int[] cells =
        IntStream.range(0, shape.length).map(a -> (int) shape[shape.length - 1 - a]).toArray();
    Problem problem = new Problem(Grid.of(cells), rhs, flags);
    problem.checkValues(file);
    return problem;
  }

  private void checkValues(Path file) {
    double[] kinds = flags.toDoubles();
    double[] values = rhs.toDoubles();
    for (int at = 0, cell = 0; at < kinds.length; at++) {
      boolean fluid = kinds[at] == PressureSystem.FLUID;
      if (!fluid && kinds[at] != PressureSystem.SOLID && kinds[at] != PressureSystem.AIR) {
        throw bad(
            file, "flags", "holds " + kinds[at] + ". Use 0 for solid, 1 for fluid and 2 for air.");
      }
      int borders = bordersAt(at);
      if (fluid && borders == 1) {
        throw bad(file, "flags", "has fluid in its border. Use 0 there for a wall, or 2 for air.");
      }
      if (borders == 0 && !Double.isFinite(values[cell++]) && fluid) {
        throw bad(file, "rhs", "holds NaN or infinity in the fluid. Replace those values.");
      }
    }
  }

  /** On how many axes a cell of the flags lies outside the grid. */
  private int bordersAt(int index) {
    int borders = 0;
    for (int axis = 0, rest = index; axis < grid.dims(); rest /= grid.cells(axis++) + 2) {
      borders += (rest % (grid.cells(axis) + 2) + 1) % (grid.cells(axis) + 2) <= 1 ? 1 : 0;
    }
    return borders;
  }

  private static BadInputException bad(Path file, String key, String problem) {
    return new BadInputException(file + ": " + key + " " + problem);
  }

  Answer solve(PressureSolver solver) {
    return rhs.isFloat64() ? solve(solver, TFloat64.class) : solve(solver, TFloat32.class);
  }

  private <T extends TFloating> Answer solve(PressureSolver solver, Class<T> type) {
    try (EagerSession session = EagerSession.options().config(Backend.sessionConfig()).build()) {
      Ops tf = Ops.create(session);
      Operand<TUint8> mask = tf.dtypes.cast(batchOfOne(tf, flags, TFloat32.class), TUint8.class);
      PressureSolution<T> solution =
          solver.solve(tf, PressureSystem.of(grid, mask), batchOfOne(tf, rhs, type));
      return new Answer(
          FieldArray.copyOf(solution.pressure().asTensor()).entry(0),
          solution.iterations().asTensor().getInt(0),
          FieldArray.copyOf(solution.residual().asTensor()).entry(0));
    }
  }

  private static <T extends TFloating> Operand<T> batchOfOne(
      Ops tf, FieldArray array, Class<T> type) {
    try (T tensor = array.reshape(Shape.of(array.shape()).prepend(1).asArray()).toTensor(type)) {
      return tf.constantOf(tensor);
    }
  }
}
