package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.tf.Tensors;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/** One run of a {@link Rollout}: which block runs when, and which tensors are alive. */
final class Tape implements AutoCloseable {
  /**
   * A rollout's forward pass.
   *
   * @param state placeholders for what it carries, which have these names
   * @param bare whether that is a fluid's state alone
   */
  record Forward(
      List<String> names,
      List<Operand<?>> state,
      Operand<TInt32> index,
      Segment start,
      Segment single,
      Segment block,
      Segment end,
      int blockSteps,
      long bytes,
      boolean bare) {}

  /**
   * Its backward pass. Each segment gives the next values of the adjoint.
   *
   * @param adjoint placeholders for the gradient to the state, and then the sums so far for the
   *     sources
   * @param totals the gradient to each source
   */
  record Backward(
      List<Operand<?>> adjoint,
      List<Operand<?>> totals,
      List<Operand<?>> single,
      List<Operand<?>> block,
      List<Operand<?>> end) {}

  /** The state after so many steps. */
  private record Mark(int steps, List<Tensor> state) {}

  private final Forward program;
  private final Session session;
  private final Feeds feeds;
  private final int steps;
  private final Set<Tensor> owned = Collections.newSetFromMap(new IdentityHashMap<>());
  private List<Tensor> adjoint = List.of();
  private List<Operand<?>> adjointInputs = List.of();
  private double loss;

  Tape(Forward program, Session session, Feeds feeds, int steps) {
    this.program = program;
    this.session = session;
    this.feeds = feeds;
    this.steps = steps;
  }

  /** Returns the loss, and leaves the adjoint at the initial state. */
  double differentiate(Backward backward, Runnable progress) {
    adjointInputs = backward.adjoint;
    Deque<Mark> kept = new ArrayDeque<>();
    Mark now = start();
    int stride = stride(now);
    for (int block = 0; now.steps < steps; block++) {
      Mark next = advance(now, length(now));
      report(progress, length(now));
      if (block % stride == 0) {
        kept.push(now);
      } else {
        release(now.state);
      }
      now = next;
    }
    dropLoss(run(now, program.end.outputs));
    double total = loss;
    adjoint = run(now, backward.end);
    release(now.state);
    for (int reached = steps; reached > 0; ) {
      Mark last = kept.getFirst();
      if (last.steps + length(last) < reached) {
        kept.push(advance(last, length(last)));
        continue;
      }
      List<Tensor> earlier = run(kept.pop(), length(last) == 1 ? backward.single : backward.block);
      release(adjoint);
      release(last.state);
      adjoint = earlier;
      report(progress, length(last));
      reached = last.steps;
    }
    return total;
  }

  double loss() {
    Mark now = start();
    while (now.steps < steps) {
      Mark next = advance(now, length(now));
      release(now.state);
      now = next;
    }
    dropLoss(run(now, program.end.outputs));
    return loss;
  }

  void play(ObjIntConsumer<Map<String, FieldArray>> observer) {
    for (Mark now = start(); now.steps < steps; ) {
      Mark next = advance(now, 1);
      release(now.state);
      now = next;
      observer.accept(
          named(now.state.stream().filter(TFloating.class::isInstance).toList()), now.steps);
    }
  }

  Map<String, FieldArray> initialGradients() {
    return named(adjoint);
  }

  /** Uses a runner that feeds the adjoint, while no other thread can free the feeds. */
  <R> R withRunner(Function<Session.Runner, R> use) {
    return feeds.run(
        session,
        runner ->
            use.apply(Tensors.feed(runner, adjointInputs.subList(0, adjoint.size()), adjoint)));
  }

  /** The number of blocks between two checkpoints of the forward pass. */
  private int stride(Mark first) {
    long blocks = (long) steps / program.blockSteps + steps % program.blockSteps;
    long bytes = first.state.stream().mapToLong(Tensor::numBytes).sum();
    return blocks * bytes <= program.bytes ? 1 : (int) Math.max(1, Math.sqrt((double) blocks));
  }

  /** Of the block that starts here. What does not fill a block runs step by step. */
  private int length(Mark mark) {
    return steps - mark.steps >= program.blockSteps ? program.blockSteps : 1;
  }

  private Mark start() {
    return new Mark(
        0, dropLoss(own(withRunner(runner -> Tensors.fetch(runner, program.start.outputs)))));
  }

  private Mark advance(Mark from, int length) {
    return new Mark(
        from.steps + length,
        dropLoss(run(from, (length == 1 ? program.single : program.block).outputs)));
  }

  /** Adds a segment's last output to the loss, and returns the others. */
  private List<Tensor> dropLoss(List<Tensor> outputs) {
    int last = outputs.size() - 1;
    loss += ((TFloat64) outputs.get(last)).getDouble();
    release(outputs.subList(last, last + 1));
    return outputs.subList(0, last);
  }

  private List<Tensor> run(Mark from, List<Operand<?>> fetched) {
    try (TInt32 index = TInt32.scalarOf(from.steps)) {
      return own(
          withRunner(
              runner ->
                  Tensors.fetch(
                      Tensors.feed(runner, program.state, from.state).feed(program.index, index),
                      fetched)));
    }
  }

  /**
   * From a tensor for each floating-point operand of the state. A lone fluid's time is no field.
   */
  private Map<String, FieldArray> named(List<Tensor> tensors) {
    List<Operand<?>> floating = Segment.floating(program.state);
    Map<String, FieldArray> fields = new LinkedHashMap<>();
    for (int i = 0; i < floating.size(); i++) {
      fields.put(
          program.names.get(program.state.indexOf(floating.get(i))),
          FieldArray.copyOf((TFloating) tensors.get(i)));
    }
    if (program.bare) {
      fields.remove(Batch.TIME);
    }
    return fields;
  }

  private static void report(Runnable progress, int steps) {
    for (int step = 0; step < steps; step++) {
      progress.run();
    }
  }

  private List<Tensor> own(List<Tensor> tensors) {
    owned.addAll(tensors);
    return tensors;
  }

  private void release(List<Tensor> tensors) {
    tensors.stream().filter(owned::remove).forEach(Tensor::close);
  }

  @Override
  public void close() {
    owned.forEach(Tensor::close);
    owned.clear();
  }
}
