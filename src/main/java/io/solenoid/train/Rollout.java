package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Backpropagation;
import io.solenoid.internal.tf.Subgraph;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.physics.FluidState;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * Backpropagation through any number of time steps, in a graph that holds only a few of them.
 *
 * <p>This is gradient checkpointing: the forward pass keeps the state before each block of steps,
 * and the backward pass runs each block again, with its gradient. So the step and the initial state
 * must give the same result each time they run.
 *
 * <pre>{@code
 * Rollout rollout = Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, dt))
 *     .loss(end -> distance(end.density(), target))
 *     .build();
 * Op update = AdamW.of(1e-3).apply(tf, rollout.gradients());
 * try (Rollout.Pass pass = rollout.run(session, 4096, feeds)) {
 *   pass.runner().addTarget(update).run();
 * }
 * }</pre>
 */
public final class Rollout {
  private final Ops tf;
  private final Tape.Forward forward;
  private final List<Operand<?>> sources;
  private final boolean hasLoss;

  /** The sources that have a gradient, or whose lack of one has been reported. */
  private final Set<Operand<?>> reached = ConcurrentHashMap.newKeySet();

  private Tape.@Nullable Backward backward;

  private Rollout(Plan<?> plan) {
    tf = plan.tf;
    forward = plan.forward();
    hasLoss = plan.loss != null || plan.stepLoss != null;
    Stream<Output<?>> variables =
        Stream.of(forward.start(), forward.single(), forward.end())
            .flatMap(segment -> segment.ops.variables().stream())
            .sorted(Comparator.comparing(variable -> variable.op().name()));
    sources =
        Stream.concat(variables, plan.others.stream())
            .<Operand<?>>map(Operand::asOutput)
            .distinct()
            .toList();
    if (hasLoss && forward.single().ops.randomOp().isEmpty()) {
      backward = backward();
    }
  }

  /**
   * Starts to describe a rollout in a graph.
   *
   * @param step gives the next state from a state and the step's index, a scalar counted from 0. It
   *     is called several times, so it must create no variable
   */
  public static <S extends FluidState<S>> Builder<S> of(
      Ops tf, S initial, BiFunction<S, Operand<TInt32>, S> step) {
    return new Builder<>(new Plan<>(tf, initial, step));
  }

  /**
   * The same for a record of your own, which carries more than the fluid: a controller's last
   * action, or a recurrent network's state. Its components are operands, fluid states, velocities,
   * or lists and records of those. The losses see all of them, and gradients pass through all.
   */
  public static <R extends Record> RecordBuilder<R> of(
      Ops tf, R initial, BiFunction<R, Operand<TInt32>, R> step) {
    return new RecordBuilder<>(new Plan<>(tf, initial, step));
  }

  /** The losses and settings of a rollout. A loss of any shape counts as its sum. */
  public static final class Builder<S extends FluidState<S>> {
    private final Plan<S> plan;

    private Builder(Plan<S> plan) {
      this.plan = plan;
    }

    /** The loss of the last state. */
    public Builder<S> loss(Function<S, Operand<? extends TFloating>> ofLastState) {
      plan.loss = ofLastState;
      return this;
    }

    /**
     * A loss to add for the state after each step, given that step's index. That state knows the
     * step's controls, so its loads are those under them.
     */
    public Builder<S> stepLoss(
        BiFunction<S, Operand<TInt32>, Operand<? extends TFloating>> ofEachState) {
      plan.stepLoss = ofEachState;
      return this;
    }

    /** Also takes the gradient to an operand that is no variable, such as a fed viscosity. */
    public Builder<S> alsoTo(Operand<? extends TFloating> operand) {
      plan.others.add(operand);
      return this;
    }

    /**
     * The steps that run at once. The backward pass holds all their intermediate values, so by
     * default it is as many as fit in {@link #memory}, from 1 to 8.
     */
    public Builder<S> block(int steps) {
      plan.block = Counts.atLeast(1, steps, "steps of a block");
      return this;
    }

    /**
     * The memory for a block, and again for kept states; default 256 MB. If the states of all
     * blocks would take more, it keeps twice the square root of their number, at the cost of one
     * more forward pass.
     */
    public Builder<S> memory(long limitBytes) {
      plan.bytes = limitBytes;
      return this;
    }

    /** Adds the steps to the graph, and their gradients if there is a loss. */
    public Rollout build() {
      return new Rollout(plan);
    }
  }

  /** The same as {@link Builder}, for a rollout over a record. */
  public static final class RecordBuilder<R extends Record> {
    private final Plan<R> plan;

    private RecordBuilder(Plan<R> plan) {
      this.plan = plan;
    }

    /** See {@link Builder#loss}. */
    public RecordBuilder<R> loss(Function<R, Operand<? extends TFloating>> ofLastState) {
      plan.loss = ofLastState;
      return this;
    }

    /** See {@link Builder#stepLoss}. */
    public RecordBuilder<R> stepLoss(
        BiFunction<R, Operand<TInt32>, Operand<? extends TFloating>> ofEachState) {
      plan.stepLoss = ofEachState;
      return this;
    }

    /** See {@link Builder#alsoTo}. */
    public RecordBuilder<R> alsoTo(Operand<? extends TFloating> operand) {
      plan.others.add(operand);
      return this;
    }

    /** See {@link Builder#block}. */
    public RecordBuilder<R> block(int steps) {
      plan.block = Counts.atLeast(1, steps, "steps of a block");
      return this;
    }

    /** See {@link Builder#memory}. */
    public RecordBuilder<R> memory(long limitBytes) {
      plan.bytes = limitBytes;
      return this;
    }

    /** See {@link Builder#build}. */
    public Rollout build() {
      return new Rollout(plan);
    }
  }

  private synchronized Tape.Backward backward() {
    if (backward == null) {
      requireRepeatable();
      List<Operand<?>> incoming = Plan.placeholders(tf, Segment.floating(forward.state()));
      List<Operand<?>> sums = Plan.placeholders(tf, sources);
      Function<Segment, List<Operand<?>>> back =
          segment -> segment.backward(incoming, sources, sums, reached);
      List<Operand<?>> single = back.apply(forward.single());
      backward =
          new Tape.Backward(
              Lists.join(incoming, sums),
              back.apply(forward.start()),
              single,
              forward.blockSteps() == 1 ? single : back.apply(forward.block()),
              forward
                  .end()
                  .backward(
                      List.of(),
                      sources,
                      Lists.of(sources.size(), i -> tf.zerosLike(sources.get(i))),
                      reached));
      if (!hasLoss) {
        System.err.println(
            "Solenoid: warning: this rollout has no loss, so its gradients are 0. Give it one with"
                + " loss or stepLoss.");
      }
    }
    return backward;
  }

  private void requireRepeatable() {
    Subgraph start = forward.start().ops;
    Optional<GraphOperation> random = forward.single().ops.randomOp();
    if (random.isPresent()) {
      throw new IllegalArgumentException(
          "The step depends on the random op "
              + random.get().name()
              + ", which would draw other numbers in the backward pass. Feed the noise, or use a"
              + " stateless op whose seed holds the step's index, such as"
              + " tf.random.statelessRandomNormal.");
    }
    if (start.randomOp().isPresent()
        && sources.stream().anyMatch(source -> start.carriesGradient(source.asOutput()))) {
      System.err.println(
          "Solenoid: warning: the initial state depends on the random op "
              + start.randomOp().get().name()
              + ", which draws other numbers in the backward pass. Unless it is only added, the"
              + " gradients are wrong. Feed the noise.");
    }
  }

  /**
   * For an optimizer: the gradient to each variable in the steps, the losses or the initial state.
   */
  public List<GradAndVar<? extends TType>> gradients() {
    return sources.stream()
        .filter(Subgraph::isVariable)
        .<GradAndVar<? extends TType>>map(
            source -> Optimizers.pair(gradient(source).asOutput(), source.asOutput()))
        .toList();
  }

  /** The gradient to a variable, or to an operand named with {@link Builder#alsoTo}. */
  @SuppressWarnings("unchecked")
  public <T extends TType> Operand<T> gradient(Operand<T> source) {
    int at = sources.indexOf(source.asOutput());
    if (at < 0) {
      throw new IllegalArgumentException(
          source + " is no variable of this rollout. Name it with alsoTo.");
    }
    Operand<?> total = backward().totals().get(at);
    if (reached.add(sources.get(at))) {
      Backpropagation.warnUnreached(source);
    }
    return (Operand<T>) total;
  }

  /**
   * Runs the forward and the backward pass. The feeds hold whatever placeholders the steps and
   * losses use.
   */
  public Pass run(Session session, int steps, Feeds feeds) {
    return run(session, steps, feeds, () -> {});
  }

  /** The same, and calls {@code progress} for each step forward and each step back. */
  public Pass run(Session session, int steps, Feeds feeds, Runnable progress) {
    Tape tape = tape(session, steps, feeds);
    try {
      return new Pass(tape, tape.differentiate(UsageErrors.inSession(this::backward), progress));
    } catch (RuntimeException | Error e) {
      tape.close();
      throw e;
    }
  }

  /** The loss alone, from a forward pass that keeps no state. */
  public double loss(Session session, int steps, Feeds feeds) {
    try (Tape tape = tape(session, steps, feeds)) {
      return tape.loss();
    }
  }

  /**
   * Only goes forward, and shows the observer the fields after each step, with their number. Of a
   * record it shows the floating-point operands, by names such as {@code fluid.u}.
   */
  public void play(
      Session session, int steps, Feeds feeds, ObjIntConsumer<Map<String, FieldArray>> observer) {
    try (Tape tape = tape(session, steps, feeds)) {
      tape.play(observer);
    }
  }

  private Tape tape(Session session, int steps, Feeds feeds) {
    return new Tape(forward, session, feeds, Counts.atLeast(0, steps, "number of steps"));
  }

  /** The result of one forward and one backward pass. It holds native memory, so close it. */
  public static final class Pass implements AutoCloseable {
    private final Tape tape;
    private final double loss;
    private boolean closed;

    private Pass(Tape tape, double loss) {
      this.tape = tape;
      this.loss = loss;
    }

    /** The last state's loss, plus those of the steps. */
    public double loss() {
      return loss;
    }

    /** The gradient to each field of the initial state. */
    public Map<String, FieldArray> initialGradients() {
      synchronized (tape) {
        return open().initialGradients();
      }
    }

    /**
     * A runner in which the rollout's gradients can be fetched, or applied. It borrows the pass's
     * memory, so let its run end before you close the pass.
     */
    public Session.Runner runner() {
      synchronized (tape) {
        return open().withRunner(runner -> runner);
      }
    }

    /** Fetches these operands, while no other thread can free what the run reads. */
    List<Tensor> fetch(List<? extends Operand<?>> operands) {
      synchronized (tape) {
        return open().withRunner(runner -> Tensors.fetch(runner, operands));
      }
    }

    private Tape open() {
      if (closed) {
        throw new IllegalStateException(
            "This pass is closed. Use it inside the try block that opens it.");
      }
      return tape;
    }

    @Override
    public void close() {
      synchronized (tape) {
        closed = true;
        tape.close();
      }
    }
  }
}
