package io.solenoid.physics;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Gradients;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Node;
import io.solenoid.internal.Space;
import io.solenoid.pressure.Flags;
import io.solenoid.pressure.Plan;
import java.util.ArrayList;
import java.util.List;
import org.tensorflow.GraphOperation;
import org.tensorflow.op.Ops;

/** The gradients of the fused ops, each of which calls the op's native adjoint. */
final class NativeGradients {
  static final String ADVECT = "SolenoidAdvect";
  static final String FLUX = "SolenoidFlux";
  static final String PROJECT = "SolenoidProject";

  private NativeGradients() {}

  static void register() {
    Gradients.register(ADVECT, transport("staggers", "inflow", "maccormack"));
    Gradients.register(FLUX, transport("staggers", "fixed", "quick"));
    Gradients.register(PROJECT, NativeGradients::project);
  }

  /**
   * For an op whose inputs are the velocity, the fields, a coefficient, the sides' values, and a
   * constant: the flags or the spacing.
   */
  private static Gradients.Rule transport(String... attributes) {
    return (tf, op, inputs, gradients) ->
        transport(Node.adjointOf(tf, op, attributes), inputs, gradients);
  }

  private static List<Expr> transport(Node adjointOp, List<Expr> inputs, List<Expr> gradients) {
    int arrays = inputs.size() - 3;
    int dims = arrays - gradients.size();
    Expr coefficient = inputs.get(arrays);
    Expr outside = inputs.get(arrays + 1);
    Expr constant = inputs.get(arrays + 2);
    List<Expr> adjoint =
        adjointOp
            .inputList(inputs.subList(0, dims))
            .inputList(inputs.subList(dims, arrays))
            .inputs(coefficient, outside, constant)
            .inputList(gradients)
            .outputs();
    return Lists.join(
        adjoint.subList(0, arrays),
        List.of(
            adjoint.get(arrays).summedLike(coefficient),
            adjoint.get(arrays + 1).summedLike(outside),
            constant.zeros()));
  }

  /**
   * The inputs are the velocity, the guess, dt, the flags and the spacing; then any weights, and
   * any source.
   */
  private static List<Expr> project(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = op.numOutputs() - 3;
    List<Expr> weights = inputs.subList(dims + 4, Math.min(inputs.size(), 2 * dims + 4));
    Expr dt = inputs.get(dims + 1);
    Expr toPressure = gradients.get(dims);
    // TensorFlow fills in zeros for an output that the loss does not use.
    boolean unused = toPressure.output().op().type().equals("ZerosLike");
    List<Expr> adjoint =
        Node.adjointOf(tf, op, "driven")
            .attributesOf(op, Plan.ATTRIBUTES.toArray(String[]::new))
            .inputList(gradients.subList(0, dims))
            .inputs(unused ? new Space(tf, dt.type(), dims).absent() : toPressure)
            .inputs(dt, inputs.get(dims + 2), inputs.get(dims + 3))
            .inputList(weights)
            .outputs();
    // Only the pressure depends on dt, as 1 / dt.
    Expr toDt =
        unused
            ? dt.zeros()
            : toPressure
                .times(Expr.of(tf, op.output(dims)))
                .reduce("Sum", dims)
                .reshape(-1)
                .over(dt.negated())
                .summedLike(dt);
    List<Expr> result = new ArrayList<>(adjoint.subList(0, dims));
    result.addAll(
        List.of(
            inputs.get(dims).zeros(),
            toDt,
            inputs.get(dims + 2).zeros(),
            inputs.get(dims + 3).zeros()));
    long[] periodic = op.attributes().getAttrIntList("periodic");
    for (int a = 0; a < weights.size(); a++) {
      Expr slope =
          Expr.of(tf, op.output(dims))
              .times(new Space(tf, dt.type(), dims).uniform(dt))
              .zeroExtended(a, periodic[a] != 0)
              .difference(a)
              .over(inputs.get(dims + 3).at(0, a).reshape().cast(dt.type()));
      result.add(
          adjoint
              .get(a)
              .times(slope)
              .negated()
              .onlyWhere(new Flags(inputs.get(dims + 2), dims).open(a))
              .summedLike(weights.get(a)));
    }
    if (result.size() < inputs.size()) {
      result.add(adjoint.get(dims).negated());
    }
    return result;
  }
}
