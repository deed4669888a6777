package io.solenoid.train;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Mistakes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.tensorflow.Graph;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.op.Ops;

/** A part of a {@link Rollout} that runs on its own: from a state to a state and a loss. */
final class Segment {
  private final Ops tf;
  private final List<Operand<?>> inputs;

  /** The state after it, if there is one, and then its loss. */
  final List<Operand<?>> outputs;

  /** Every op that the outputs depend on. */
  final Set<GraphOperation> ops;

  Segment(Ops tf, List<Operand<?>> inputs, List<Operand<?>> state, Operand<?> loss) {
    this.tf = tf;
    this.inputs = inputs;
    List<Operand<?>> all = Lists.join(state, List.of(loss));
    // An output may be an input, or another output, and neither can be fetched.
    outputs = Lists.of(all.size(), i -> tf.identity(all.get(i)));
    ops = graph().subgraphTo(new HashSet<>(outputs));
  }

  private Graph graph() {
    return (Graph) tf.scope().env();
  }

  /**
   * Adds the backward pass: the gradients to the inputs, and then each sum plus its source's
   * gradient.
   *
   * @param incoming the gradients to the state after this segment
   */
  List<Operand<?>> backward(
      List<Operand<?>> incoming, List<Operand<?>> sources, List<Operand<?>> sums) {
    List<Operand<?>> wanted = Lists.join(inputs, sources);
    List<Output<?>> reached =
        wanted.stream()
            .<Output<?>>map(Operand::asOutput)
            .filter(x -> ops.contains((GraphOperation) x.op()))
            .toList();
    List<Operand<?>> seeds = Lists.join(incoming, List.of(tf.constant(1.0)));
    Output<?>[] found =
        reached.isEmpty()
            ? new Output<?>[0]
            : Mistakes.differentiating(
                outputs.get(0),
                graph -> graph.addGradients(null, array(outputs), array(reached), array(seeds)));
    List<Operand<?>> results = new ArrayList<>();
    for (int i = 0; i < wanted.size(); i++) {
      int at = reached.indexOf(wanted.get(i).asOutput());
      // TensorFlow gives a closed output where every path is cut.
      Expr gradient =
          at < 0 || found[at].isClosed()
              ? Expr.of(tf, wanted.get(i)).zeros()
              : Expr.of(tf, found[at]);
      results.add(
          (i < inputs.size()
                  ? gradient.apply("Identity")
                  : gradient.plus(Expr.of(tf, sums.get(i - inputs.size()))))
              .output());
    }
    return results;
  }

  private static Output<?>[] array(List<? extends Operand<?>> operands) {
    return operands.stream().map(Operand::asOutput).toArray(Output<?>[]::new);
  }
}
