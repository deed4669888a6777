package io.solenoid.pressure;

import io.solenoid.grid.Lattice;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Internal;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.internal.Space;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Solves a {@link PressureSystem}. Immutable.
 *
 * <p>Every solver stops at {@code |r| <= tolerance |b|} for each batch entry, or at the floor that
 * rounding sets. Running out of iterations, or meeting NaN, fails the run with a message. The
 * gradient, to the right-hand side and the weights, is one more solve.
 */
public final class PressureSolver {
  /** The methods, as scenes and commands name them. */
  public enum Type {
    /** The fastest that this machine can run. */
    AUTO,
    /** Native conjugate gradients with a multigrid preconditioner. */
    MULTIGRID,
    /** Plain conjugate gradients in a while loop of stock ops. */
    GRAPH;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Type type;
  private final double tolerance;
  private final int maxIterations;

  private PressureSolver(Type type, double tolerance, int maxIterations) {
    this.type = type;
    this.tolerance = tolerance;
    this.maxIterations = maxIterations;
  }

  /** A solver with a tolerance of 1e-5 and at most 50,000 iterations. */
  public static PressureSolver of(Type type) {
    return new PressureSolver(type, 1e-5, 50_000);
  }

  public static PressureSolver auto() {
    return of(Type.AUTO);
  }

  public static PressureSolver multigrid() {
    return of(Type.MULTIGRID);
  }

  public static PressureSolver graph() {
    return of(Type.GRAPH);
  }

  public PressureSolver withType(Type newType) {
    return new PressureSolver(newType, tolerance, maxIterations);
  }

  public PressureSolver withTolerance(double newTolerance) {
    if (!(newTolerance > 0 && newTolerance < 1)) {
      throw new IllegalArgumentException(
          "The tolerance must lie between 0 and 1, such as 1e-5, not " + newTolerance + ".");
    }
    return new PressureSolver(type, newTolerance, maxIterations);
  }

  public PressureSolver withMaxIterations(int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("A solver needs at least 1 iteration, not " + limit + ".");
    }
    return new PressureSolver(type, tolerance, limit);
  }

  public Type type() {
    return type;
  }

  public double tolerance() {
    return tolerance;
  }

  public int maxIterations() {
    return maxIterations;
  }

  /** The method that will run on this machine. */
  @Internal
  public Type resolvedType() {
    if (type == Type.AUTO) {
      return NativeLibrary.availableOrNotice() ? Type.MULTIGRID : Type.GRAPH;
    }
    if (type == Type.MULTIGRID) {
      NativeLibrary.require("The multigrid solver");
    }
    return type;
  }

  /** Solves from a cold start. The right-hand side is {@code [batch, z, y, x]}. */
  public <T extends TFloating> PressureSolution<T> solve(
      Ops tf, PressureSystem system, Operand<T> rhs) {
    return solve(tf, system, rhs, null);
  }

  /** Solves from a guess, which changes the cost but neither the answer nor the gradient. */
  public <T extends TFloating> PressureSolution<T> solve(
      Ops tf, PressureSystem system, Operand<T> rhs, @Nullable Operand<T> guess) {
    Ops scope = tf.withSubScope("solve");
    Lattice cells = system.cells();
    Expr b = cells.read(scope, "right-hand side", rhs);
    Expr start = guess == null ? null : cells.read(scope, "guess", guess);
    Solve solve =
        new Solve(
            withType(resolvedType()), cells, system.shift(), Space.like(scope, rhs, cells.dims()));
    return PressureSolution.from(solve.build(b, start, system.matrix(scope, b)), cells, b);
  }

  @Override
  public String toString() {
    return type + " to " + tolerance;
  }
}
