package io.solenoid.internal.runtime;

/**
 * The numbers and enums that Java and the kernels share. The script {@code native/constants} turns
 * this file into a C++ header, in which {@code LEAST_MASS} is {@code kLeastMass}. It reads a
 * constant of one line whose value is a literal, and an enum with one value on each line.
 */
public final class SharedConstants {
  /** A cell of the mask that no fluid enters: a Neumann condition on the pressure. */
  public static final byte SOLID = 0;

  /** A cell of the mask whose pressure is unknown. */
  public static final byte FLUID = 1;

  /** A cell of the mask whose pressure is 0: a Dirichlet condition. */
  public static final byte AIR = 2;

  /**
   * A cell of the mask's border beyond an open face. The pressure is 0 on that face, half as far
   * from the fluid cell's centre as it is for air, so the link counts twice.
   */
  public static final byte OUTLET = 3;

  /** The stagger of a field at the cells' centres. That of a velocity component is its axis. */
  public static final int CENTRED = -1;

  /** A backtrace along a periodic axis is cut at this many cells. */
  public static final int LONGEST_TRACE = 1 << 20;

  /** The most passes of the mass fixer. Each moves a front by a quarter of a cell at most. */
  public static final int FIXER_PASSES = 8;

  /**
   * The share of the longest stable dt that a message shows, so that its three digits never round
   * up.
   */
  public static final double SHOWN_SHARE = 0.995;

  // The pressure solve

  /** One cycle of CG lowers the squared residual to at least this times epsilon squared. */
  public static final double CYCLE_REDUCTION = 256;

  /** A squared residual within this factor of the round-off level has converged. */
  public static final double ROUNDING_FLOOR = 4;

  /** The same factor for a solve whose residual has stopped falling. */
  public static final double STALLED_FLOOR = 1e4;

  /** Multigrid coarsens an axis whose coupling is at least this share of the strongest. */
  public static final double STRONG_AXIS = 0.45;

  /** The threads in a block of a CUDA kernel. */
  public static final int THREADS = 256;

  /** The size of the CUDA solver's state for one batch entry. */
  public static final int STATE_BYTES = 104;

  // Liquids

  /** A face with less particle weight than this has no velocity of its own. */
  public static final double LEAST_MASS = 1e-3;

  /** The most substeps of a particle, and the most cells from its start at which it samples. */
  public static final int SUBSTEPS = 3;

  /** How near a particle may come to a wall or an obstacle, in cells. */
  public static final double MARGIN = 0.05;

  /** The fill on the free surface. Particles at rest often give exactly one half. */
  public static final double LEVEL = 0.501;

  /** The least distance from a liquid cell's centre to the free surface, in cells. */
  public static final double NEAREST = 0.01;

  /** The volume correction ignores a fill that lies this near to 1. */
  public static final double SLACK = 0.002;

  /** The largest error of the fill that one step's volume correction works on. */
  public static final double MOST_EXCESS = 0.5;

  /** How a finite-volume scheme finds the value on a face, named as in {@code Advection}. */
  public enum FaceValue {
    CENTRAL,
    QUICK,
    VAN_LEER
  }

  /** The methods of the pressure solve, named as in {@code PressureSolver.Type}. */
  public enum Method {
    AUTO,
    MULTIGRID,
    GRAPH,
    CUDA,
    ICCG,
    DIRECT,
    JACOBI,
    MEHRSTELLEN
  }

  /** The matrix on the CUDA device, named as in {@code MatrixLayout}; or none, on the CPU. */
  public enum DeviceLayout {
    NONE,
    CSR,
    FIXED,
    MERGED,
    IMPLICIT,
    WEIGHTS,
    /** One byte a cell, which stands in for the other layouts of integers under the V-cycle. */
    PACKED
  }

  /** What an op asks of the Java code that drives the CUDA device. */
  public enum DeviceTask {
    /** A solve of arrays in the host's memory. */
    SOLVE_COPIES,
    /** A solve of TensorFlow's tensors on the device. */
    SOLVE_IN_PLACE,
    PIN,
    UNPIN
  }

  /** The smoothing sweeps on one level of the CUDA solver's V-cycle. */
  public enum Sweep {
    DOWN,
    UP_FIRST,
    UP_LAST
  }

  // Obstacles

  /** Signed distances are cut off at this many of a cell's longest sides. */
  public static final int BAND = 4;

  /** The nodes of the tree of shapes that is rasterised. */
  public enum Part {
    BODY,
    GROUP,
    BALL,
    ROD,
    CUBOID,
    TABLE,
    POLYGON
  }

  // The general fused op

  /** The buffer of a load that gives 1 for each sample that it reaches. */
  public static final int ONES = -1;

  /** The buffer of a load that gives each sample's offset. */
  public static final int OFFSETS = -2;

  /** The most cells that a convolution's kernel may span, with its dilation. */
  public static final int WIDEST_KERNEL = 1024;

  /** What a layer of a network applies to its sums. */
  public enum Nonlinearity {
    LINEAR,
    RELU,
    ELU,
    HYPERBOLIC
  }

  /** The types of a program's arrays. It computes with none in int32. */
  public enum Element {
    FLOAT32,
    FLOAT64,
    BOOL,
    BYTE,
    INT32
  }

  /** The operations of a program. Those from INPUT on are resolved when it is compiled. */
  public enum Opcode {
    CONSTANT,
    LOAD,
    PICK,
    STORE,
    SUM,
    LARGEST,
    SUM_AT,
    SKIP,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    MINIMUM,
    MAXIMUM,
    LESS,
    AT_MOST,
    EQUAL,
    SELECT,
    ABS,
    SQRT,
    FLOOR,
    SIN,
    COS,
    TAN,
    ASIN,
    ACOS,
    ATAN,
    SINH,
    COSH,
    TANH,
    EXP,
    LOG,
    POW,
    ATAN2,
    INPUT,
    IOTA,
    REMAP,
    BROADCAST,
    RESHAPE,
    CAST,
    STOP
  }

  private SharedConstants() {}
}
