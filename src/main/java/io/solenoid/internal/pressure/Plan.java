package io.solenoid.internal.pressure;

import io.solenoid.grid.Grid;
import io.solenoid.internal.cuda.Cuda;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import io.solenoid.internal.runtime.SharedConstants.Method;
import java.util.EnumSet;
import java.util.Locale;
import java.util.stream.IntStream;
import org.tensorflow.OperationAttributeInspector;
import org.tensorflow.OperationBuilder;

/**
 * How a solver will run on one system and this machine. The one place that chooses.
 *
 * @param method {@code AUTO} leaves the choice of multigrid or direct to the op, which sees the
 *     mask
 * @param limit of the iterations, or the number of sweeps
 * @param layout on the CUDA device; {@code NONE} keeps the solve on the CPU
 */
@SuppressWarnings("EnumOrdinal") // The native enums are generated from these.
public record Plan(
    Method method,
    Implementation implementation,
    double tolerance,
    int limit,
    DeviceLayout layout,
    boolean preconditioned) {

  private static final long MOST_CELLS_ON_A_GPU = 1 << 30;

  public static Plan of(SolverSettings solver, Grid grid, boolean weighted, boolean shifted) {
    Method method = solver.method();
    Implementation implementation = Implementation.NATIVE;
    DeviceLayout layout = DeviceLayout.NONE;
    if (method == Method.AUTO && (solver.stockOps() || !NativeLibrary.availableOrNotice())) {
      method = Method.GRAPH;
    }
    switch (method) {
      case AUTO -> {
        // The GPU is always the user's choice, so that no result depends on whether one is free.
      }
      case GRAPH -> implementation = solver.xla() ? Implementation.XLA : Implementation.GRAPH;
      case CUDA -> {
        layout = layout(solver.layout(), grid, weighted || shifted);
        Cuda.require();
      }
      // The gradient to weights passes through every sweep, which only stock ops provide.
      case JACOBI, MEHRSTELLEN -> {
        if (weighted || solver.stockOps() || !NativeLibrary.availableOrNotice()) {
          implementation = Implementation.GRAPH;
        }
      }
      case MULTIGRID, ICCG, DIRECT -> NativeLibrary.require("The " + nameOf(method) + " solver");
    }
    if (method == Method.DIRECT && weighted) {
      throw new IllegalArgumentException(
          "The direct solver takes no face weights. Choose auto or multigrid.");
    }
    return new Plan(
        method,
        implementation,
        solver.tolerance(),
        solver.limit(),
        layout,
        solver.preconditioned());
  }

  static void checkTakesMass(Method method) {
    if (!EnumSet.of(Method.AUTO, Method.MULTIGRID, Method.ICCG, Method.GRAPH).contains(method)) {
      throw new IllegalArgumentException(
          "The %s solver takes no mass. Choose auto, multigrid, iccg or graph."
              .formatted(nameOf(method)));
    }
  }

  /** The layout that stands for the user's choice, or a refusal. */
  public static DeviceLayout layout(DeviceLayout wanted, Grid grid, boolean weighted) {
    boolean square =
        IntStream.range(0, grid.dims())
            .allMatch(a -> Math.abs(grid.spacing(a) / grid.spacing(0) - 1) < 1e-14);
    boolean integers = square && !weighted;
    DeviceLayout usual =
        !integers
            ? DeviceLayout.WEIGHTS
            : grid.cellCount() <= mostCells(DeviceLayout.MERGED)
                ? DeviceLayout.MERGED
                : DeviceLayout.IMPLICIT;
    DeviceLayout layout = wanted == DeviceLayout.NONE ? usual : wanted;
    if (layout != DeviceLayout.WEIGHTS && !integers) {
      throw new IllegalArgumentException(
          "The %s layout holds integers, but this system has %s. Choose the layout weights or auto."
              .formatted(nameOf(layout), weighted ? "face weights" : "cells that are not square"));
    }
    if (grid.cellCount() > mostCells(layout)) {
      throw new IllegalArgumentException(
          "The %s layout holds up to 2^%s cells, but a %s grid has %s. %s"
              .formatted(
                  nameOf(layout),
                  Long.numberOfTrailingZeros(mostCells(layout)),
                  grid,
                  grid.cellCount(),
                  grid.cellCount() > MOST_CELLS_ON_A_GPU
                      ? "Use fewer cells."
                      : "Choose the layout implicit or auto."));
    }
    return layout;
  }

  /** A merged column has 24 bits, and a row start of CSR has 31. */
  private static long mostCells(DeviceLayout layout) {
    return switch (layout) {
      case MERGED -> 1 << 24;
      case CSR -> 1 << 28;
      default -> MOST_CELLS_ON_A_GPU;
    };
  }

  /** Sets the attributes of a native op; or, with the prefix {@code _}, notes them on any op. */
  public void describe(OperationBuilder op, String prefix) {
    op.setAttr(prefix + "method", method.ordinal())
        .setAttr(prefix + "tolerance", (float) tolerance)
        .setAttr(prefix + "max_iterations", limit)
        .setAttr(prefix + "layout", layout.ordinal())
        .setAttr(prefix + "preconditioned", preconditioned ? 1 : 0);
  }

  public static Plan noted(OperationAttributeInspector attributes, Implementation implementation) {
    return new Plan(
        Method.values()[(int) attributes.getAttrInt("_method")],
        implementation,
        attributes.getAttrFloat("_tolerance"),
        (int) attributes.getAttrInt("_max_iterations"),
        DeviceLayout.values()[(int) attributes.getAttrInt("_layout")],
        attributes.getAttrInt("_preconditioned") != 0);
  }

  /** False for the methods that take a fixed number of sweeps. */
  boolean converges() {
    return method != Method.JACOBI && method != Method.MEHRSTELLEN;
  }

  private static String nameOf(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }
}
