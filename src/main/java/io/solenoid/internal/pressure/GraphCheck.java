package io.solenoid.internal.pressure;

import static io.solenoid.internal.tf.Checks.text;

import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import org.tensorflow.Operation;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** Fails a solve in stock ops, in the words of native/runtime/poisson.cc. */
record GraphCheck(List<Boolean> periodic, float shift, Matrix matrix) {
  /**
   * The pressure, the iterations and the residual, unless an entry is unsolved or has bad weights.
   */
  List<Expr> guard(List<Expr> results, Expr unsolved) {
    Operation check = check(unsolved, badWeights(unsolved), results.get(2), results.get(1));
    return results.stream().map(out -> Checks.after(check, out)).toList();
  }

  private Expr badWeights(Expr entries) {
    Expr bad = entries.zeros();
    for (int axis = 0; axis < matrix.weights().size(); axis++) {
      Expr weight = matrix.given(axis, periodic.get(axis)).diagnostic();
      Expr faulty = weight.below(weight.number(0)).or(weight.isFinite().not());
      bad = bad.or(faulty.reduce("Any", periodic.size()).reshape(-1));
    }
    if (matrix.mass() != null) {
      Expr mass = matrix.mass().diagnostic();
      Expr faulty = mass.above(mass.number(0)).and(mass.isFinite()).not();
      Expr fluid = new Flags(matrix.flags(), periodic.size()).fluid();
      bad = bad.or(faulty.and(fluid).reduce("Any", periodic.size()).reshape(-1));
    }
    return bad;
  }

  private Operation check(Expr unsolved, Expr badWeights, Expr residual, Expr iterations) {
    Ops tf = residual.tf();
    Expr failed = unsolved.or(badWeights);
    Expr entry = failed.cast(DataType.DT_INT32).apply("ArgMax", iterations.number(0));
    List<Expr> at =
        List.of(badWeights, residual.isFinite(), residual, iterations).stream()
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
    String name = shift == 0 ? "pressure" : "diffusion";
    return Checks.failIf(
        failed, text(tf, "The " + name + " solve failed for batch entry ", entry, ": ", cause));
  }
}
