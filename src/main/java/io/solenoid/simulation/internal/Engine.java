package io.solenoid.simulation.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.step.BlowUpDetector;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Backend;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.proto.RewriterConfig;
import org.tensorflow.proto.RunMetadata;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * The graph, the session and the current state behind a {@code Simulation}. A step frees the
 * state's tensors, so whatever touches them holds this object's monitor.
 */
public final class Engine implements AutoCloseable {
  /** Builds a fluid in the engine's graph, given an operand for each adjustable parameter. */
  @FunctionalInterface
  public interface Builder {
    Fluid build(Ops tf, Map<String, Operand<TFloat64>> parameters);
  }

  private static final AtomicInteger open = new AtomicInteger();

  private final Graph graph = new Graph();
  private final Ops tf = Ops.create(graph);
  private final Operand<TFloat64> dt =
      tf.placeholder(TFloat64.class, Placeholder.shape(Shape.scalar()));
  private final Session session = new Session(graph, false, sessionConfig());
  private final Parameters parameters;
  private final Fluid fluid;
  private final int batch;
  private final Class<? extends TFloating> type;
  private final State current;
  private final List<Operand<?>> inputs;
  private final ControlFeeds controlFeeds = new ControlFeeds(tf);

  /** For each set of controls: the next state, and then the measure of its speed. */
  private final Map<Map<String, Operand<TFloat64>>, List<Operand<?>>> steps = new HashMap<>();

  /** Those of the last step. */
  private Map<String, Value> controls = Map.of();

  private final BlowUpDetector runaway;
  private final Map<Object, List<Operand<?>>> measures = new HashMap<>();

  /**
   * The fields, the time, and the last solve's iterations and residual. They pass from one run to
   * the next without a copy.
   */
  private List<Tensor> tensors = List.of();

  /** Set ahead of the monitor, which is not fair: a busy thread could keep {@link #close} out. */
  private volatile boolean closing;

  /** Starts a batch at time 0, with these first values of the parameters. */
  public Engine(
      Builder builder, Map<String, Double> values, int batch, Class<? extends TFloating> type) {
    this.batch = batch;
    this.type = type;
    parameters = new Parameters(tf, values);
    try {
      fluid = builder.build(tf, parameters.operands());
      State first = fluid.start(tf, batch, type);
      current =
          fluid
              .schema()
              .placeholders(tf, type)
              .withTime(tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(-1))));
      inputs = State.operands(current);
      outputs(Map.of());
      runaway = new BlowUpDetector(fluid.domain().grid());
      tensors = Tensors.fetch(parameters.runner(session), fetchable(first));
    } catch (RuntimeException e) {
      release();
      throw e;
    }
    open.incrementAndGet();
  }

  private List<Operand<?>> outputs(Map<String, Value> given) {
    return steps.computeIfAbsent(
        controlFeeds.placeholders(given),
        placeholders -> {
          Map<String, Value> fed = new HashMap<>();
          placeholders.forEach((name, placeholder) -> fed.put(name, Value.of(placeholder)));
          State next = fluid.step(tf, current, Value.of(dt), fed);
          return Lists.join(
              fetchable(next),
              List.of(BlowUpDetector.measure(tf, fluid.domain(), next.velocity())));
        });
  }

  /** An operand that is fed, or that stands for two fields, could not be fetched. */
  private List<Operand<?>> fetchable(State state) {
    return Lists.join(State.operands(state), List.of(state.iterations(), state.residual())).stream()
        .<Operand<?>>map(tf::identity)
        .toList();
  }

  public Fluid fluid() {
    return fluid;
  }

  public Schema schema() {
    return current.schema();
  }

  public int batch() {
    return batch;
  }

  /** Changes a parameter for the steps that follow. */
  public synchronized void adjust(String name, double value) {
    requireOpen();
    parameters.set(name, value);
  }

  /** Advances by dt. If the step fails, the state stays as it was. */
  public void step(double length, Map<String, Value> given) {
    advance(length, given, Session.Runner::run);
  }

  /** Advances by dt, and tells what each op took. */
  public RunMetadata tracedStep(double length) {
    return advance(
            length, Map.of(), runner -> runner.setOptions(Tensors.TRACE).runAndFetchMetadata())
        .getMetadata()
        .orElseThrow();
  }

  private synchronized Result advance(
      double length, Map<String, Value> given, Function<Session.Runner, Result> run) {
    if (!(length > 0 && Double.isFinite(length))) {
      throw new IllegalArgumentException("dt must be a positive number, not " + length + ".");
    }
    try (TFloat64 value = TFloat64.scalarOf(length)) {
      Session.Runner runner = runner().feed(dt, value);
      List<Operand<?>> outputs = outputs(given);
      outputs.forEach(runner::fetch);
      Result result = controlFeeds.run(given, runner, run);
      int count = outputs.size() - 1;
      try (Tensor measure = result.get(count)) {
        runaway.check(measure, length);
      } catch (IllegalStateException blownUp) {
        IntStream.range(0, count).mapToObj(result::get).forEach(Tensor::close);
        throw blownUp;
      }
      tensors.forEach(Tensor::close);
      tensors = new ArrayList<>(Lists.of(count, result::get));
      controls = Map.copyOf(given);
      return result;
    }
  }

  private Session.Runner runner() {
    List<Tensor> values = tensors();
    return Tensors.feed(parameters.runner(session), inputs, values);
  }

  /**
   * Evaluates measures of the current state. They join the graph at the first call with this key.
   */
  public synchronized List<FieldArray> measure(
      Object key, BiFunction<Ops, State, List<Operand<?>>> definition) {
    Session.Runner runner = runner();
    List<Operand<?>> operands =
        measures.computeIfAbsent(
            List.of(key, controlFeeds.placeholders(controls)),
            unused -> definition.apply(tf, controlled()));
    List<FieldArray> arrays = new ArrayList<>();
    for (Tensor fetched :
        operands.isEmpty()
            ? List.<Tensor>of()
            : controlFeeds.run(controls, runner, fed -> Tensors.fetch(fed, operands))) {
      try (fetched) {
        arrays.add(FieldArray.copyOf((TFloating) fetched));
      }
    }
    return arrays;
  }

  /** The current state, as made under the last step's controls. */
  private State controlled() {
    Map<String, Operand<TFloat64>> fed = controlFeeds.placeholders(controls);
    Controls last =
        (name, fallback) ->
            fed.containsKey(name) ? Quantity.of(Objects.requireNonNull(fed.get(name))) : fallback;
    return current.madeIn(
        fluid.domain().at(new Clock(Quantity.of(current.time()), Quantity.ZERO, last)));
  }

  /** A field's current shape, with its batch axis. */
  public synchronized long[] shape(String name) {
    return tensors().get(indexOf(name)).shape().asArray();
  }

  public synchronized FieldArray get(String name) {
    return FieldArray.copyOf((TFloating) tensors().get(indexOf(name)));
  }

  /** Replaces a field, without a check of its shape. */
  public synchronized void replace(String name, FieldArray values) {
    tensors().set(indexOf(name), values.toTensor(type)).close();
    runaway.reset();
  }

  public synchronized double time() {
    return ((TFloat64) tensors().get(inputs.size() - 1)).getDouble(0);
  }

  /** For a batch of one. The state then counts as made by no step. */
  public synchronized void setTime(double time) {
    controls = Map.of();
    tensors().set(inputs.size() - 1, TFloat64.vectorOf(time)).close();
  }

  /** Of the last pressure solve. */
  public synchronized int iterations(int entry) {
    return ((TInt32) tensors().get(inputs.size())).getInt(entry);
  }

  /** Of the last pressure solve. */
  public synchronized double residual(int entry) {
    return FieldArray.copyOf((TFloating) tensors().get(inputs.size() + 1)).get(entry);
  }

  private int indexOf(String name) {
    return schema().fields().indexOf(schema().get(name));
  }

  private List<Tensor> tensors() {
    requireOpen();
    return tensors;
  }

  private void requireOpen() {
    if (closing) {
      throw new IllegalStateException("This simulation is closed. Start another.");
    }
  }

  @Override
  public void close() {
    closing = true;
    free();
  }

  private synchronized void free() {
    if (tensors.isEmpty()) {
      return;
    }
    tensors.forEach(Tensor::close);
    tensors = List.of();
    release();
    if (open.decrementAndGet() == 0) {
      NativeLibrary.releaseCaches();
    }
  }

  private void release() {
    parameters.close();
    session.close();
    graph.close();
  }

  /**
   * The pass that saves a GPU's memory copies each constant for each of its readers, and aborts if
   * it cannot.
   */
  private static ConfigProto sessionConfig() {
    ConfigProto.Builder config = Backend.sessionConfig().toBuilder();
    config
        .getGraphOptionsBuilder()
        .getRewriteOptionsBuilder()
        .setMemoryOptimization(RewriterConfig.MemOptType.NO_MEM_OPT);
    return config.build();
  }
}
