package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.FluidState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.framework.optimizers.Optimizer;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * Any number of steps with their gradient, in a graph that holds only a few of them.
 *
 * <p>This is gradient checkpointing: the forward pass keeps the state before each block of steps,
 * and the backward pass runs each block again, with its gradient. So the step and the initial state
 * must give the same result each time they run.
 *
 * <pre>{@code
 * Rollout rollout = Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, dt))
 *     .loss(end -> distance(end.density(), target))
 *     .build();
 * Op update = new Adam(graph).applyGradients(rollout.gradients(), "update");
 * try (Rollout.Pass pass = rollout.run(session, 4096, feeds)) {
 *   pass.runner().addTarget(update).run();
 * }
 * }</pre>
 */
public final class Rollout {
  private final Tape.Program program;
  private final List<Operand<?>> sources;
  private final List<Operand<?>> totals;

  private <S extends FluidState<S>> Rollout(Builder<S> builder) {
    Ops tf = builder.tf;
    List<Operand<?>> state = placeholders(tf, State.operands(builder.initial));
    List<Operand<?>> incoming = placeholders(tf, state);
    Operand<TInt32> index = tf.placeholder(TInt32.class, Placeholder.shape(Shape.scalar()));
    S before = State.withOperands(builder.initial, state);
    Segment start = new Segment(tf, List.of(), State.operands(builder.initial), tf.constant(0.0));
    Segment single = builder.steps(before, index, 1);
    Segment block = builder.block == 1 ? single : builder.steps(before, index, builder.block);
    Segment end = new Segment(tf, state, List.of(), builder.total(builder.loss.apply(before)));
    Stream<Operand<?>> variables =
        Stream.of(start, single, end)
            .flatMap(segment -> segment.ops.stream())
            .filter(
                op ->
                    op.type().equals(Optimizer.VARIABLE_V2)
                        && TFloating.class.isAssignableFrom(op.output(0).type()))
            .sorted(Comparator.comparing(GraphOperation::name))
            .map(op -> op.output(0));
    sources =
        Stream.concat(variables, builder.others.stream())
            .<Operand<?>>map(Operand::asOutput)
            .distinct()
            .toList();
    List<Operand<?>> sums = placeholders(tf, sources);
    List<Operand<?>> zeros = Lists.of(sources.size(), i -> tf.zerosLike(sources.get(i)));
    Function<Segment, Tape.Move> move =
        segment -> new Tape.Move(segment.outputs, segment.backward(incoming, sources, sums));
    Tape.Move one = move.apply(single);
    totals = start.backward(incoming, sources, sums);
    program =
        new Tape.Program(
            List.copyOf(builder.initial.fields().keySet()),
            state,
            index,
            Lists.join(incoming, sums),
            start.outputs,
            one,
            builder.block == 1 ? one : move.apply(block),
            new Tape.Move(end.outputs, end.backward(List.of(), sources, zeros)),
            builder.block,
            builder.bytes);
  }

  private static List<Operand<?>> placeholders(Ops tf, List<Operand<?>> like) {
    return Lists.of(
        like.size(),
        i -> tf.placeholder(like.get(i).type(), Placeholder.shape(like.get(i).shape())));
  }

  /**
   * Starts to describe a rollout in a graph.
   *
   * @param step gives the next state from a state and the step's index, a scalar counted from 0. It
   *     is called several times, so it must create no variable
   */
  public static <S extends FluidState<S>> Builder<S> of(
      Ops tf, S initial, BiFunction<S, Operand<TInt32>, S> step) {
    if (!tf.scope().env().isGraph()) {
      throw new IllegalArgumentException("A rollout needs a Graph: eager mode has no gradients.");
    }
    return new Builder<>(tf.withSubScope("rollout"), initial, step);
  }

  /** The losses and settings of a rollout. A loss of any shape counts as its sum. */
  public static final class Builder<S extends FluidState<S>> {
    private final Ops tf;
    private final S initial;
    private final BiFunction<S, Operand<TInt32>, S> step;
    private final List<Operand<?>> others = new ArrayList<>();
    private Function<S, Operand<? extends TFloating>> loss;
    private BiFunction<S, Operand<TInt32>, Operand<? extends TFloating>> stepLoss;
    private int block = 8;
    private long bytes = 256L << 20;

    private Builder(Ops tf, S initial, BiFunction<S, Operand<TInt32>, S> step) {
      this.tf = tf;
      this.initial = initial;
      this.step = step;
      loss = state -> tf.constant(0.0);
      stepLoss = (state, index) -> tf.constant(0.0);
    }

    /** The loss of the last state. */
    public Builder<S> loss(Function<S, Operand<? extends TFloating>> ofLastState) {
      loss = ofLastState;
      return this;
    }

    /** A loss to add for the state after each step, given that step's index. */
    public Builder<S> stepLoss(
        BiFunction<S, Operand<TInt32>, Operand<? extends TFloating>> ofEachState) {
      stepLoss = ofEachState;
      return this;
    }

    /** Also takes the gradient to an operand that is no variable, such as a fed viscosity. */
    public Builder<S> alsoTo(Operand<? extends TFloating> operand) {
      others.add(operand);
      return this;
    }

    /**
     * The steps that run at once; default 8. The backward pass holds all their intermediate values.
     */
    public Builder<S> block(int steps) {
      block = Counts.atLeast(1, steps, "steps of a block");
      return this;
    }

    /**
     * The memory for kept states; default 256 MB. If those of all blocks would take more, it keeps
     * twice the square root of their number, at the cost of one more forward pass.
     */
    public Builder<S> memory(long limitBytes) {
      bytes = limitBytes;
      return this;
    }

    /** Adds the steps and their gradients to the graph. */
    public Rollout build() {
      return new Rollout(this);
    }

    private Segment steps(S before, Operand<TInt32> first, int count) {
      S state = before;
      List<Expr> losses = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        Operand<TInt32> index = tf.math.add(first, tf.constant(i));
        state = step.apply(state, index);
        losses.add(Expr.of(tf, total(stepLoss.apply(state, index))));
      }
      if (!state.fields().keySet().equals(before.fields().keySet())) {
        throw new IllegalArgumentException(
            "The step turns the fields %s into %s. Give the initial state all of them."
                .formatted(before.fields().keySet(), state.fields().keySet()));
      }
      return new Segment(
          tf, State.operands(before), State.operands(state), Expr.sum(losses).output());
    }

    private Operand<?> total(Operand<?> values) {
      return Expr.of(tf, values)
          .cast(DataType.DT_DOUBLE)
          .reshape(-1)
          .reduce("Sum", 1)
          .reshape()
          .output();
    }
  }

  /**
   * For an optimizer: the gradient to each variable in the steps, the losses or the initial state.
   */
  public List<GradAndVar<? extends TType>> gradients() {
    return sources.stream()
        .filter(source -> source.op().type().equals(Optimizer.VARIABLE_V2))
        .<GradAndVar<? extends TType>>map(source -> pair(source.asOutput()))
        .toList();
  }

  private <T extends TType> GradAndVar<T> pair(Output<T> variable) {
    return new GradAndVar<>(gradient(variable).asOutput(), variable);
  }

  /** The gradient to a variable, or to an operand named with {@link Builder#alsoTo}. */
  @SuppressWarnings("unchecked")
  public <T extends TType> Operand<T> gradient(Operand<T> source) {
    int at = sources.indexOf(source.asOutput());
    if (at < 0) {
      throw new IllegalArgumentException(
          source + " is no variable of this rollout. Name it with alsoTo.");
    }
    return (Operand<T>) totals.get(at);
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
    Tape tape = new Tape(program, session, feeds, Counts.atLeast(0, steps, "number of steps"));
    try {
      return new Pass(tape, tape.differentiate(progress));
    } catch (RuntimeException | Error e) {
      tape.close();
      throw e;
    }
  }

  /** Only goes forward, and shows the observer the fields after each step, with their number. */
  public void play(
      Session session, int steps, Feeds feeds, ObjIntConsumer<Map<String, FieldArray>> observer) {
    try (Tape tape =
        new Tape(program, session, feeds, Counts.atLeast(0, steps, "number of steps"))) {
      tape.play(observer);
    }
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
      return open().initialGradients();
    }

    /** A runner in which the rollout's gradients can be fetched, or applied. */
    public Session.Runner runner() {
      return open().runner();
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
      closed = true;
      tape.close();
    }
  }
}
