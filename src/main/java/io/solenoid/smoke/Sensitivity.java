package io.solenoid.smoke;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Calculus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Tensor;
import org.tensorflow.types.family.TFloating;

/**
 * The kinetic energy after some steps, and its gradient to the fields before them.
 *
 * <p>One step's graph runs backward once for each step. The forward pass keeps every sqrt(steps)-th
 * state, and the backward pass fills in the states between, so memory grows only with that root.
 */
@Internal
public final class Sensitivity {
  /** Both without a batch axis, in the simulation's precision. */
  public record Result(FieldArray loss, Map<String, FieldArray> gradients) {}

  private final StepGraph<?> step;
  private final IntToDoubleFunction dt;
  private final Runnable progress;
  private final List<String> names;
  private final List<Operand<?>> before;
  private final List<Operand<?>> incoming;
  private final List<Operand<?>> outgoing;
  private final List<Operand<?>> lossAndGradients;
  private final Set<Tensor> owned = Collections.newSetFromMap(new IdentityHashMap<>());

  private <T extends TFloating> Sensitivity(
      StepGraph<T> step, IntToDoubleFunction dt, Runnable progress) {
    this.step = step;
    this.dt = dt;
    this.progress = progress;
    names =
        step.before.fields().keySet().stream().filter(n -> !n.equals(SmokeState.PRESSURE)).toList();
    before = StepGraph.operands(step.before);
    int count = names.size();
    int dims = step.before.velocity().dims();
    List<Operand<?>> after = StepGraph.operands(step.after);
    incoming = Lists.of(count, i -> step.tf.placeholder(step.before.density().type()));
    outgoing =
        List.of(
            step.graph.addGradients(
                null,
                outputs(Lists.of(count, i -> step.tf.identity(after.get(i)))),
                outputs(before.subList(0, count)),
                outputs(incoming)));
    Operand<T> loss = Calculus.kineticEnergy(step.tf, step.smoke.domain(), step.before.velocity());
    Output<?>[] toVelocity =
        step.graph.addGradients(loss.asOutput(), outputs(before.subList(0, dims)));
    lossAndGradients =
        Lists.join(
            List.of(loss),
            Lists.of(count, i -> i < dims ? toVelocity[i] : step.tf.zerosLike(before.get(i))));
  }

  private static Output<?>[] outputs(List<Operand<?>> operands) {
    return operands.stream().map(Operand::asOutput).toArray(Output<?>[]::new);
  }

  /**
   * Starts from a simulation's current state, and leaves that as it is.
   *
   * @param dt the length of each step, counted from 1
   * @param progress called once for each step forward, and once for each step back
   */
  public static Result of(Simulation start, int steps, IntToDoubleFunction dt, Runnable progress) {
    Sensitivity sensitivity = new Sensitivity(start.graph(), dt, progress);
    try {
      return sensitivity.run(start.state(), steps);
    } finally {
      sensitivity.owned.forEach(Tensor::close);
    }
  }

  private Result run(List<Tensor> first, int steps) {
    int stride = (int) Math.max(1, Math.sqrt(steps));
    List<List<Tensor>> kept = new ArrayList<>();
    List<Tensor> state = first;
    for (int done = 0; done < steps; done++) {
      List<Tensor> next = forward(state, done + 1);
      if (done % stride == 0) {
        kept.add(state);
      } else {
        release(state);
      }
      state = next;
      progress.run();
    }
    List<Tensor> end = own(step.run(before, state, lossAndGradients));
    List<Tensor> gradients = end.subList(1, end.size());
    for (int part = kept.size() - 1; part >= 0; part--) {
      gradients =
          backward(kept.get(part), part * stride, Math.min(steps, (part + 1) * stride), gradients);
    }
    Map<String, FieldArray> named = new LinkedHashMap<>();
    for (int i = 0; i < names.size(); i++) {
      named.put(names.get(i), FieldArray.copyOf((TFloating) gradients.get(i)).entry(0));
    }
    return new Result(FieldArray.copyOf((TFloating) end.get(0)).entry(0), named);
  }

  /** Takes the gradients after step {@code to} back to the state after step {@code from}. */
  private List<Tensor> backward(List<Tensor> start, int from, int to, List<Tensor> later) {
    List<List<Tensor>> states = new ArrayList<>(List.of(start));
    for (int number = from + 1; number < to; number++) {
      states.add(forward(states.get(states.size() - 1), number));
    }
    List<Tensor> gradients = later;
    for (int number = to; number > from; number--) {
      List<Tensor> state = states.get(number - 1 - from);
      List<Tensor> earlier =
          run(number, Lists.join(incoming, before), Lists.join(gradients, state), outgoing);
      release(gradients);
      release(state);
      gradients = earlier;
      progress.run();
    }
    return gradients;
  }

  private List<Tensor> forward(List<Tensor> state, int number) {
    return run(number, before, state, StepGraph.operands(step.after));
  }

  private List<Tensor> run(
      int number, List<Operand<?>> fed, List<Tensor> values, List<Operand<?>> fetched) {
    return own(step.run(dt.applyAsDouble(number), fed, values, fetched));
  }

  private List<Tensor> own(List<Tensor> tensors) {
    owned.addAll(tensors);
    return tensors;
  }

  private void release(List<Tensor> tensors) {
    tensors.stream().filter(owned::remove).forEach(Tensor::close);
  }
}
