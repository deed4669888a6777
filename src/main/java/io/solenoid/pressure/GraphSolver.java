package io.solenoid.pressure;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Functions;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Node;
import io.solenoid.pressure.PressureSystem.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.tensorflow.ConcreteFunction;
import org.tensorflow.Operation;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The {@code graph} solver: one TensorFlow function that sets the problem up, runs {@link GraphCg}
 * and reports a failure. It takes any grid size, so a process defines only a few.
 */
final class GraphSolver {
  private record Variant(DataType type, List<Boolean> periodic, float shift, int weights) {
    static Variant of(Solve solve, Matrix matrix) {
      return new Variant(
          solve.space().type(), solve.cells().periodic(), solve.shift(), matrix.weights().size());
    }

    int dims() {
      return periodic.size();
    }
  }

  private static final Map<Variant, ConcreteFunction> functions = new ConcurrentHashMap<>();

  private GraphSolver() {}

  /** To be called before {@link #call}, outside any gradient rule. */
  static void attach(Solve solve, Matrix matrix) {
    solve.space().tf().scope().env().attachFunction(function(solve, matrix));
  }

  static List<Expr> call(Solve solve, Expr rhs, Expr guess, Matrix matrix) {
    Ops tf = solve.space().tf();
    Expr tolerance = rhs.number(solve.solver().tolerance());
    Expr limit = Expr.of(tf, tf.constant(solve.solver().maxIterations()));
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
            Lists.of(variant.weights(), unused -> real));
    return Functions.define(
        "solenoid_solve",
        types,
        in ->
            solve(
                variant,
                in.get(0),
                in.get(1),
                in.get(2),
                in.get(3),
                Matrix.from(in.subList(4, in.size()))));
  }

  /** Scales the matrix and each entry's right-hand side to about 1, so that no square overflows. */
  private static List<Expr> solve(
      Variant variant, Expr rhs, Expr guess, Expr tolerance, Expr limit, Matrix matrix) {
    Expr unit = matrix.spacing().reduce("Min", 2).reshape().squared();
    unit = variant.shift() == 0 ? unit : unit.number(1);
    Flags flags = new Flags(matrix.flags(), variant.dims());
    Expr fluid = flags.fluid().broadcastLike(rhs);
    GraphOperator operator =
        new GraphOperator(
            variant.periodic(),
            variant.shift(),
            fluid.cast(rhs.type()),
            weights(variant, matrix, flags, unit));
    SealedRegions sealed = SealedRegions.of(operator);
    Expr given = rhs.onlyWhere(fluid);
    Expr peak = given.abs().reduce("Max", variant.dims());
    peak = peak.above(peak.number(0)).select(peak, peak.number(1));
    Expr factor = peak.times(unit.cast(rhs.type()));
    Expr b = sealed.removeMeans(given.over(peak.negated()));
    GraphCg.State end =
        GraphCg.solve(operator, sealed, b, guess.over(factor).onlyWhere(fluid), tolerance, limit);
    Expr residual = end.norm().apply("DivNoNan", operator.dot(b, b)).sqrt().reshape(-1);
    Expr iterations = end.iterations().reshape(-1);
    Operation check = check(variant, end, badWeights(variant, matrix, end), residual, iterations);
    return List.of(end.x().times(factor), iterations, residual).stream()
        .map(out -> Node.of(out.tf(), "Identity").inputs(out).with(op -> op.addControlInput(check)))
        .map(Node::output)
        .toList();
  }

  private static List<Expr> weights(Variant variant, Matrix matrix, Flags flags, Expr unit) {
    return Lists.of(
        variant.dims(),
        a -> {
          Expr weight = matrix.stiffness(a).times(unit).cast(variant.type());
          if (variant.weights() > 0) {
            weight = weight.times(given(variant, matrix, a));
          }
          return weight.onlyWhere(flags.open(a));
        });
  }

  private static Expr given(Variant variant, Matrix matrix, int axis) {
    Expr weight = matrix.weights().get(axis);
    return variant.periodic().get(axis) ? weight.lower(axis).closed(axis) : weight;
  }

  private static Expr badWeights(Variant variant, Matrix matrix, GraphCg.State end) {
    Expr bad = end.failed().zeros();
    for (int axis = 0; axis < variant.weights(); axis++) {
      Expr weight = given(variant, matrix, axis);
      bad =
          bad.or(
              weight
                  .below(weight.number(0))
                  .or(weight.isFinite().not())
                  .reduce("Any", variant.dims()));
    }
    return bad.reshape(-1);
  }

  /** Fails the run if an entry has failed, in the words of native/ops/pressure_ops.cc. */
  private static Operation check(
      Variant variant, GraphCg.State end, Expr badWeights, Expr residual, Expr iterations) {
    Ops tf = residual.tf();
    Expr failed = end.failed().reshape(-1).or(badWeights);
    Expr entry = failed.cast(DataType.DT_INT32).apply("ArgMax", iterations.number(0));
    List<Expr> at =
        List.of(badWeights, end.norm().reshape(-1).isFinite(), residual, iterations).stream()
            .map(values -> values.gather(entry, 0))
            .toList();
    Expr cause =
        at.get(0)
            .select(
                text(
                    tf,
                    "a weight is negative or not finite. Check the viscosity, the diffusivity and"
                        + " dt."),
                at.get(1)
                    .select(
                        text(
                            tf,
                            "the residual is ",
                            at.get(2),
                            " after ",
                            at.get(3),
                            " iterations. Allow more iterations, or raise the tolerance."),
                        text(
                            tf,
                            "the residual is NaN or infinite. Check the inputs for NaN, or try a"
                                + " smaller dt.")));
    String name = variant.shift() == 0 ? "pressure" : "diffusion";
    return Node.of(tf, "Assert")
        .inputs(Functions.any(failed).not())
        .inputList(
            List.of(text(tf, "The " + name + " solve failed for batch entry ", entry, ": ", cause)))
        .build();
  }

  private static Expr text(Ops tf, Object... pieces) {
    List<Expr> strings = new ArrayList<>();
    for (Object piece : pieces) {
      if (!(piece instanceof Expr value)) {
        strings.add(Expr.of(tf, tf.constant(piece.toString())));
      } else if (value.type() == DataType.DT_FLOAT || value.type() == DataType.DT_DOUBLE) {
        strings.add(
            Node.of(tf, "AsString")
                .inputs(value)
                .with(op -> op.setAttr("precision", 3).setAttr("shortest", true))
                .output());
      } else {
        strings.add(value.type() == DataType.DT_STRING ? value : value.apply("AsString"));
      }
    }
    return Node.of(tf, "StringJoin").inputList(strings).output();
  }
}
