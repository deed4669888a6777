package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Subgraph;
import io.solenoid.internal.tf.Tensors;
import java.util.Arrays;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/** A loss and its gradients, whether from one run of the graph or from a rollout. */
sealed interface Objective {
  /** The variables that have gradients, in their order. */
  List<? extends Operand<?>> trained();

  /** The variables that the loss reads. */
  List<? extends Operand<?>> read();

  /** Adds the gradients to the graph. */
  List<GradAndVar<? extends TType>> gradients();

  /** The loss, and the tensors of the operands that were asked for. The caller closes those. */
  record Outcome(double loss, List<Tensor> tensors) {}

  /** Computes the loss, and with it these operands and updates, which may use the gradients. */
  Outcome run(Session session, Feeds feeds, List<? extends Operand<?>> fetched, List<Op> targets);

  record OfLoss(Operand<? extends TFloating> loss, List<? extends Operand<?>> trained)
      implements Objective {
    @Override
    public List<? extends Operand<?>> read() {
      return Subgraph.of(List.of(loss)).variables();
    }

    /** They wait for the loss, so that it is the one before the update. */
    @Override
    public List<GradAndVar<? extends TType>> gradients() {
      Ops late = Ops.create(loss.env()).withControlDependencies(loss);
      return Optimizers.gradients(loss, trained).stream()
          .<GradAndVar<? extends TType>>map(
              pair ->
                  Optimizers.pair(late.identity(pair.getGradient()).asOutput(), pair.getVariable()))
          .toList();
    }

    @Override
    public Outcome run(
        Session session, Feeds feeds, List<? extends Operand<?>> fetched, List<Op> targets) {
      Session.Runner runner = feeds.runner(session);
      targets.forEach(runner::addTarget);
      List<Tensor> tensors =
          Tensors.fetch(runner, Lists.join(List.of(loss), List.<Operand<?>>copyOf(fetched)));
      try (Tensor value = tensors.remove(0)) {
        return new Outcome(
            Arrays.stream(FieldArray.copyOf((TFloating) value).toDoubles()).sum(), tensors);
      }
    }
  }

  record OfRollout(Rollout rollout, int steps) implements Objective {
    @Override
    public List<? extends Operand<?>> trained() {
      return gradients().stream().map(GradAndVar::getVariable).toList();
    }

    @Override
    public List<? extends Operand<?>> read() {
      return trained();
    }

    @Override
    public List<GradAndVar<? extends TType>> gradients() {
      return rollout.gradients();
    }

    @Override
    public Outcome run(
        Session session, Feeds feeds, List<? extends Operand<?>> fetched, List<Op> targets) {
      try (Rollout.Pass pass = rollout.run(session, steps, feeds)) {
        Session.Runner runner = pass.runner();
        targets.forEach(runner::addTarget);
        return new Outcome(pass.loss(), Tensors.fetch(runner, fetched));
      }
    }
  }
}
