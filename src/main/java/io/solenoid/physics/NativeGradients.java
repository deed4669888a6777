package io.solenoid.physics;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Gradients;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Node;
import io.solenoid.internal.Space;
import io.solenoid.pressure.Plan;
import java.util.List;
import org.tensorflow.GraphOperation;
import org.tensorflow.op.Ops;

/** The gradients of the fused ops, each of which calls the op's native adjoint. */
final class NativeGradients {
  static final String ADVECT = "SolenoidAdvect";
  static final String PROJECT = "SolenoidProject";

  private NativeGradients() {}

  static void register() {
    Gradients.register(ADVECT, NativeGradients::advect);
    Gradients.register(PROJECT, NativeGradients::project);
  }

  private static Node adjointOf(Ops tf, GraphOperation op, String... attributes) {
    return Node.of(tf, op.type() + "Adjoint")
        .attributesOf(op, "cells", "periodic")
        .attributesOf(op, attributes);
  }

  /** The inputs are the velocity, the fields, the step, what flows in, and the flags. */
  private static List<Expr> advect(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int arrays = inputs.size() - 3;
    int dims = arrays - gradients.size();
    Expr step = inputs.get(arrays);
    Expr outside = inputs.get(arrays + 1);
    Expr flags = inputs.get(arrays + 2);
    List<Expr> adjoint =
        adjointOf(tf, op, "staggers", "inflow", "maccormack")
            .inputList(inputs.subList(0, dims))
            .inputList(inputs.subList(dims, arrays))
            .inputs(step, outside, flags)
            .inputList(gradients)
            .outputs();
    return Lists.join(
        adjoint.subList(0, arrays),
        List.of(
            adjoint.get(arrays).summedLike(step),
            adjoint.get(arrays + 1).summedLike(outside),
            flags.zeros()));
  }

  /** The inputs are the velocity, the guess, dt, the flags and the spacing. */
  private static List<Expr> project(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = inputs.size() - 4;
    Expr dt = inputs.get(dims + 1);
    Expr toPressure = gradients.get(dims);
    // TensorFlow fills in zeros for an output that the loss does not use.
    boolean unused = toPressure.output().op().type().equals("ZerosLike");
    List<Expr> adjoint =
        adjointOf(tf, op, "driven")
            .attributesOf(op, Plan.ATTRIBUTES.toArray(String[]::new))
            .inputList(gradients.subList(0, dims))
            .inputs(unused ? new Space(tf, dt.type(), dims).absent() : toPressure)
            .inputs(dt, inputs.get(dims + 2), inputs.get(dims + 3))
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
    return Lists.join(
        adjoint.subList(0, dims),
        List.of(
            inputs.get(dims).zeros(),
            toDt,
            inputs.get(dims + 2).zeros(),
            inputs.get(dims + 3).zeros()));
  }
}
