package io.solenoid.liquid;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Gradients;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Node;
import java.util.ArrayList;
import java.util.List;
import org.tensorflow.GraphOperation;
import org.tensorflow.op.Ops;

/**
 * The gradients of a liquid's fused ops. Each adjoint takes the op's inputs, and then gradients.
 */
final class LiquidGradients {
  static final String SHIFT = "SolenoidShift";
  static final String SCATTER = "SolenoidScatter";
  static final String GATHER = "SolenoidGather";
  static final String EXTRAPOLATE = "SolenoidExtrapolate";
  static final String BOUND = "SolenoidBound";

  /** The positions, velocities, presence and slopes, and the spacing. */
  private static final int PARTICLE_INPUTS = 5;

  private LiquidGradients() {}

  static void register() {
    Gradients.register(
        SHIFT,
        (tf, op, inputs, gradients) ->
            List.of(gradients.get(0), gradients.get(0).summedLike(inputs.get(1))));
    Gradients.register(SCATTER, LiquidGradients::scatter);
    Gradients.register(GATHER, LiquidGradients::gather);
    Gradients.register(EXTRAPOLATE, LiquidGradients::extrapolate);
    Gradients.register(BOUND, LiquidGradients::bound);
  }

  private static int dims(GraphOperation op) {
    return op.attributes().getAttrIntList("cells").length;
  }

  private static Node withParticles(Node adjoint, List<Expr> inputs) {
    return adjoint.inputs(inputs.subList(0, PARTICLE_INPUTS).toArray(Expr[]::new));
  }

  private static List<Expr> toParticles(List<Expr> inputs, List<Expr> adjoint) {
    return List.of(
        adjoint.get(0),
        adjoint.get(1),
        inputs.get(2).zeros(),
        adjoint.get(2).apply("Reshape", inputs.get(3).shape()),
        inputs.get(4).zeros());
  }

  private static List<Expr> scatter(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = dims(op);
    return toParticles(
        inputs,
        withParticles(Node.adjointOf(tf, op), inputs)
            .inputList(gradients.subList(0, dims))
            .inputs(gradients.get(dims))
            .outputs());
  }

  /** After the particles come dt, the share kept, and the three velocities of the flow. */
  private static List<Expr> gather(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = dims(op);
    Expr dt = inputs.get(PARTICLE_INPUTS);
    Expr keep = inputs.get(PARTICLE_INPUTS + 1);
    Node node = withParticles(Node.adjointOf(tf, op, "open"), inputs).inputs(dt, keep);
    for (int first = PARTICLE_INPUTS + 2; first < inputs.size(); first += dims) {
      node.inputList(inputs.subList(first, first + dims));
    }
    List<Expr> adjoint =
        node.inputs(gradients.get(0), gradients.get(1), gradients.get(3)).outputs();
    List<Expr> result = new ArrayList<>(toParticles(inputs, adjoint));
    result.addAll(List.of(adjoint.get(3).summedLike(dt), keep.zeros()));
    result.addAll(Lists.of(dims, a -> adjoint.get(4 + a).times(keep.negated())));
    result.addAll(adjoint.subList(4, adjoint.size()));
    return result;
  }

  private static List<Expr> extrapolate(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = dims(op);
    List<Expr> known = inputs.subList(dims, 2 * dims);
    return Lists.join(
        Node.adjointOf(tf, op, "layers")
            .inputList(gradients.subList(0, dims))
            .inputList(known)
            .outputs(),
        known.stream().map(Expr::zeros).toList());
  }

  /** The inputs are the fill, the flags, the velocity and that of the solids. */
  private static List<Expr> bound(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    int dims = dims(op);
    List<Expr> imposed = inputs.subList(2 + dims, 2 + 2 * dims);
    List<Expr> toHeld = gradients.subList(1 + dims, 1 + 2 * dims);
    List<Expr> adjoint =
        Node.adjointOf(tf, op)
            .inputs(inputs.get(0), inputs.get(1))
            .inputList(inputs.subList(2, 2 + dims))
            .inputList(imposed)
            .inputs(gradients.get(0))
            .inputList(gradients.subList(1, 1 + dims))
            .inputList(toHeld)
            .outputs();
    // An absent input is the broadcast of one number.
    boolean atRest = imposed.get(0).output().op().type().equals("BroadcastTo");
    List<Expr> result = new ArrayList<>(List.of(adjoint.get(0), inputs.get(1).zeros()));
    result.addAll(adjoint.subList(1, 1 + dims));
    result.addAll(
        Lists.of(
            dims,
            a ->
                atRest
                    ? imposed.get(a).zeros()
                    : toHeld.get(a).minus(adjoint.get(1 + a)).summedLike(imposed.get(a))));
    return result;
  }
}
