package io.solenoid.app.compare;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Eager;
import io.solenoid.physics.Domain;
import io.solenoid.pressure.PressureSystem;
import io.solenoid.simulation.Simulation;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.ndarray.buffer.DataBuffers;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * The pressure system of one step of a simulation. It applies its matrix in float64, with code that
 * no solver shares, so it can judge their answers.
 */
final class SceneSystem {
  final Grid grid;
  private final Boundaries sides;
  private final boolean[] fluid;

  /** For each cell, a bit for each side beyond which there is an outlet. */
  private final int[] open;

  private final double[] pressure;

  private SceneSystem(Grid grid, Boundaries sides, boolean[] fluid, int[] open, double[] pressure) {
    this.open = open;
    this.grid = grid;
    this.sides = sides;
    this.fluid = fluid;
    this.pressure = pressure;
  }

  /** That of the step which the simulation has just taken. */
  static SceneSystem of(Domain domain, Simulation simulation) {
    double[] solid = simulation.solid().toDoubles();
    boolean[] fluid = new boolean[solid.length];
    for (int cell = 0; cell < fluid.length; cell++) {
      fluid[cell] = solid[cell] == 0;
    }
    return new SceneSystem(
        domain.grid(),
        domain.boundaries(),
        fluid,
        openSides(domain),
        simulation.get("pressure").toDoubles());
  }

  /** Each cell takes the faces of the sides that lie in line with it. */
  private static int[] openSides(Domain domain) {
    Grid grid = domain.grid();
    float[] flags =
        Eager.evaluate(
            tf ->
                FieldArray.copyOf(
                        (TFloating)
                            domain
                                .geometry()
                                .sideMasks()
                                .flags(tf)
                                .cast(DataType.DT_FLOAT)
                                .output()
                                .asTensor())
                    .toFloats());
    int[] open = new int[(int) grid.cellCount()];
    for (Side side : Lattice.sidesOf(grid)) {
      for (int cell = 0; cell < open.length; cell++) {
        int ghost = 0;
        for (int a = 0, rest = cell, stride = 1;
            a < grid.dims();
            rest /= grid.cells(a), stride *= grid.cells(a++) + 2) {
          ghost +=
              stride
                  * (a != side.axis().index()
                      ? rest % grid.cells(a) + 1
                      : side.isHigh() ? grid.cells(a) + 1 : 0);
        }
        open[cell] |= flags[ghost] == SharedConstants.OUTLET ? bit(side) : 0;
      }
    }
    return open;
  }

  private static int bit(Side side) {
    return 1 << (2 * side.axis().index() + (side.isHigh() ? 1 : 0));
  }

  private boolean isOpen(Side side, int cell) {
    return (open[cell] & bit(side)) != 0;
  }

  /** The same flow with half the cells on each axis: every second one. */
  SceneSystem halved() {
    Grid coarse =
        Grid.of(axes().map(a -> (grid.cells(a) + 1) / 2).toArray())
            .withSize(
                axes()
                    .mapToDouble(a -> 2 * grid.spacing(a) * ((grid.cells(a) + 1) >> 1))
                    .toArray());
    int cells = (int) coarse.cellCount();
    SceneSystem half =
        new SceneSystem(coarse, sides, new boolean[cells], new int[cells], new double[cells]);
    for (int cell = 0; cell < cells; cell++) {
      int from = 0;
      for (int a = 0; a < grid.dims(); a++) {
        from += 2 * half.coordinate(cell, a) * stride(a);
      }
      half.fluid[cell] = fluid[from];
      half.open[cell] = open[from];
      half.pressure[cell] = pressure[from];
    }
    return half;
  }

  /** It has no mean in any sealed region. */
  double[] rhs() {
    return times(pressure);
  }

  FieldArray field(double[] values) {
    return FieldArray.of(values, Shape.of(grid.cellShape()).prepend(1).asArray());
  }

  double[] times(double[] p) {
    double[] product = new double[p.length];
    for (Side side : Lattice.sidesOf(grid)) {
      int a = side.axis().index();
      int n = grid.cells(a);
      int stride = stride(a);
      double weight = Math.pow(grid.spacing(a), -2);
      Boundary.Type beyond = sides.at(side).type();
      for (int cell = 0; cell < p.length; cell++) {
        int from = cell / stride % n;
        int to = from + (side.isHigh() ? 1 : -1);
        int other = cell + (Math.floorMod(to, n) - from) * stride;
        boolean inside = (to >= 0 && to < n) || beyond == Boundary.Type.PERIODIC;
        if (fluid[cell] && (inside ? fluid[other] : isOpen(side, cell))) {
          product[cell] += weight * ((inside ? p[other] : -p[cell]) - p[cell]);
        }
      }
    }
    return product;
  }

  PressureSystem in(Ops tf) {
    long[] shape = Arrays.stream(grid.cellShape()).map(n -> n + 2).toArray();
    byte[] flags = new byte[Math.toIntExact(Shape.of(shape).size())];
    for (int at = 0, cell = 0; at < flags.length; at++) {
      Side beyond = null;
      int nearest = 0;
      for (int a = 0, rest = at; a < grid.dims(); rest /= grid.cells(a++) + 2) {
        int place = rest % (grid.cells(a) + 2);
        nearest += Math.max(0, Math.min(place - 1, grid.cells(a) - 1)) * stride(a);
        beyond = place == 0 || place > grid.cells(a) ? Side.of(a, place > 0) : beyond;
      }
      if (beyond == null) {
        flags[at] = fluid[cell++] ? SharedConstants.FLUID : SharedConstants.SOLID;
      } else if (isOpen(beyond, nearest)) {
        flags[at] = SharedConstants.OUTLET;
      }
    }
    Axis[] periodic =
        Arrays.stream(Axis.values())
            .filter(
                a -> a.index() < grid.dims() && Lattice.centres(grid, sides).isPeriodic(a.index()))
            .toArray(Axis[]::new);
    return PressureSystem.of(
            grid, tf.constant(Shape.of(shape).prepend(1), DataBuffers.of(flags, true, false)))
        .withPeriodic(periodic);
  }

  private IntStream axes() {
    return IntStream.range(0, grid.dims());
  }

  private int stride(int axis) {
    return IntStream.range(0, axis).map(grid::cells).reduce(1, Math::multiplyExact);
  }

  private int coordinate(int cell, int axis) {
    return cell / stride(axis) % grid.cells(axis);
  }
}
