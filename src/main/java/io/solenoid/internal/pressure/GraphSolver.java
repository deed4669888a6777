package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Functions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.tensorflow.ConcreteFunction;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The {@code graph} solver: one TensorFlow function that sets the problem up, runs {@link GraphCg}
 * and reports a failure. It takes any grid size, so a process defines only a few.
 */
final class GraphSolver {
  /**
   * An eager session writes a mark into each function that it is given, and a graph refuses two
   * functions of one name that differ. So graphs and eager sessions share none.
   */
  private record Variant(
      DataType type,
      List<Boolean> periodic,
      float shift,
      int coefficients,
      boolean xla,
      boolean eager) {
    static Variant of(Solve solve, Matrix matrix) {
      return new Variant(
          solve.factory().type(),
          solve.cells().periodic(),
          solve.shift(),
          matrix.coefficients().size(),
          solve.plan().implementation() == Implementation.XLA,
          solve.factory().tf().scope().env().isEager());
    }

    int dims() {
      return periodic.size();
    }
  }

  private static final Map<Variant, ConcreteFunction> functions = new ConcurrentHashMap<>();

  private GraphSolver() {}

  /** To be called before {@link #call}, outside any gradient rule. */
  static void attach(Solve solve, Matrix matrix) {
    solve.factory().tf().scope().env().attachFunction(function(solve, matrix));
  }

  static List<Expr> call(Solve solve, Expr rhs, Expr guess, Matrix matrix) {
    Ops tf = solve.factory().tf();
    Expr tolerance = rhs.number(solve.plan().tolerance());
    Expr limit = Expr.of(tf, tf.constant(solve.plan().limit()));
    return Functions.call(
        tf,
        function(solve, matrix),
        Lists.join(List.of(rhs, guess, tolerance, limit), matrix.operands()));
  }

  private static ConcreteFunction function(Solve solve, Matrix matrix) {
    return functions.computeIfAbsent(Variant.of(solve, matrix), GraphSolver::define);
  }

  private static ConcreteFunction define(Variant variant) {
    DataType real = variant.type();
    List<DataType> types =
        Lists.join(
            List.of(real, real, real, DataType.DT_INT32, DataType.DT_UINT8, DataType.DT_DOUBLE),
            Lists.of(variant.coefficients(), unused -> real));
    return Functions.define(
        "solenoid_solve",
        types,
        in -> {
          // XLA compiles no text, so the check stays outside.
          List<Expr> out =
              variant.xla()
                  ? Functions.compiled("solenoid_cg", in, inner -> solve(variant, inner))
                  : solve(variant, in);
          Matrix matrix = Matrix.from(in.subList(4, in.size()), variant.dims());
          return new GraphCheck(variant.periodic(), variant.shift(), matrix)
              .guard(out.subList(0, 3), out.get(3));
        });
  }

  /**
   * Returns the pressure, the iterations, the residual, and whether each entry failed. Scales the
   * matrix and each entry's right-hand side to about 1, so that no square overflows.
   */
  private static List<Expr> solve(Variant variant, List<Expr> in) {
    Expr rhs = in.get(0);
    Expr guess = in.get(1);
    Matrix matrix = Matrix.from(in.subList(4, in.size()), variant.dims());
    Expr unit = matrix.unit(variant.shift());
    Expr fluid = new Flags(matrix.flags(), variant.dims()).fluid().broadcastLike(rhs);
    GraphOperator operator =
        GraphOperator.of(variant.periodic(), variant.shift(), matrix, fluid.cast(rhs.type()));
    SealedRegions sealed = SealedRegions.of(operator);
    // The means go twice: a large one leaves its rounding error, which may be most of what is left.
    Expr given = sealed.removeMeans(rhs.onlyWhere(fluid));
    Expr peak = operator.measured(given).abs().reduce("Max", variant.dims());
    peak = peak.above(peak.number(0)).select(peak, peak.number(1));
    Expr factor = peak.times(unit.cast(rhs.type()));
    Expr b = sealed.removeMeans(given.over(peak.negated()));
    GraphCg.State end =
        GraphCg.solve(
            operator, sealed, b, guess.over(factor).onlyWhere(fluid), in.get(2), in.get(3));
    Expr residual = end.norm().apply("DivNoNan", operator.norm(b)).sqrt().reshape(-1);
    return List.of(
        end.x().times(factor), end.iterations().reshape(-1), residual, end.failed().reshape(-1));
  }
}
