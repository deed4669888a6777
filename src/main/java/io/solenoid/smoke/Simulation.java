package io.solenoid.smoke;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Load;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * Steps a {@link Smoke} and hands out arrays. It owns its graph and session, so the smoke must hold
 * numbers and no operands. Use it from one thread at a time, and close it.
 *
 * <pre>{@code
 * try (Simulation simulation = Simulation.start(smoke)) {
 *   simulation.step(0.5, 100);
 *   float[] density = simulation.get("density").toFloats();
 * }
 * }</pre>
 */
public final class Simulation implements AutoCloseable {
  private final StepGraph<?> step;
  private final StateLayout layout;
  private final Class<? extends TFloating> type;
  private final int batch;
  private final List<String> names;
  private final List<Operand<?>> current;
  private final List<Operand<?>> stepOutputs;
  private final List<Operand<?>> measures;
  private final Operand<?> solid;
  private final Smoke smoke;

  // Added to the graph at their first use.
  private @Nullable List<Operand<?>> loads;
  private final Map<Double, Operand<?>> steps = new HashMap<>();

  /** The fields, the time, and the last solve's iterations and residual. */
  private List<Tensor> state;

  private <T extends TFloating> Simulation(Smoke smoke, int batch, Class<T> type) {
    StepGraph<T> graph = new StepGraph<>(smoke, type);
    Ops tf = graph.tf;
    this.step = graph;
    this.smoke = smoke;
    this.layout = smoke.layout();
    this.type = type;
    this.batch = batch;
    names = List.copyOf(graph.before.fields().keySet());
    current = graph.before.operands();
    stepOutputs = withSolve(graph.after);
    Domain domain = smoke.domain().at(Value.of(graph.before.time()));
    Expr divergence = Expr.of(tf, Calculus.divergence(tf, domain, graph.before.velocity()));
    measures =
        List.of(
            divergence.abs().reduce("Max", domain.grid().dims()).reshape(-1).output(),
            Calculus.kineticEnergy(tf, domain, graph.before.velocity()));
    solid = Expr.of(tf, domain.solid(tf)).cast(DataType.DT_FLOAT).output();
    state = graph.run(List.of(), List.of(), withSolve(smoke.atRest(tf, batch, type)));
  }

  private static List<Operand<?>> withSolve(SmokeState<?> state) {
    return Lists.join(state.operands(), List.of(state.iterations(), state.residual()));
  }

  /** One float32 simulation, at rest. */
  public static Simulation start(Smoke smoke) {
    return start(smoke, 1, TFloat32.class);
  }

  /** A batch of simulations at rest, in {@code TFloat32} or {@code TFloat64}. */
  public static Simulation start(Smoke smoke, int batch, Class<? extends TFloating> type) {
    if (batch < 1) {
      throw new IllegalArgumentException("A batch needs at least 1 entry, not " + batch + ".");
    }
    return new Simulation(smoke, batch, type);
  }

  /** Advances by dt. If the step fails, the state stays as it was. */
  public void step(double dt) {
    if (!(dt > 0 && Double.isFinite(dt))) {
      throw new IllegalArgumentException("dt must be a positive number, not " + dt + ".");
    }
    List<Tensor> next = step.run(dt, current, state(), stepOutputs);
    state.forEach(Tensor::close);
    state = next;
  }

  /** Takes several steps of dt. */
  public void step(double dt, int count) {
    for (int i = 0; i < count; i++) {
      step(dt);
    }
  }

  /** The names of the fields: u, v, (w), density, (temperature), pressure. */
  public List<String> fieldNames() {
    return names;
  }

  /** A copy of a field, with its batch axis. */
  public FieldArray get(String name) {
    return FieldArray.copyOf((TFloating) state().get(indexOf(name)));
  }

  /** Replaces a field. The array may omit the batch axis if the batch has one entry. */
  public void set(String name, FieldArray values) {
    int index = indexOf(name);
    long[] single = layout.lattice(name).shape();
    long[] shape = Shape.of(single).prepend(batch).asArray();
    if (!Arrays.equals(values.shape(), shape)
        && !(batch == 1 && Arrays.equals(values.shape(), single))) {
      throw new IllegalArgumentException(
          "The %s has shape %s, but must be %s. Axes run [batch, z, y, x]."
              .formatted(name, Arrays.toString(values.shape()), Arrays.toString(shape)));
    }
    state().set(index, values.reshape(shape).toTensor(type)).close();
  }

  public double time() {
    return ((TFloat64) state().get(names.size())).getDouble(0);
  }

  /** 1 in the cells that obstacles cover now, and 0 elsewhere: {@code [batch or 1, z, y, x]}. */
  public FieldArray solid() {
    return read(List.of(solid)).get(0);
  }

  /** Measures of the current state, one for each batch entry. */
  public List<Statistics> statistics() {
    List<FieldArray> measured = read(measures);
    TInt32 iterations = (TInt32) state().get(names.size() + 1);
    FieldArray residual = FieldArray.copyOf((TFloating) state().get(names.size() + 2));
    return Lists.of(
        batch,
        i ->
            new Statistics(
                measured.get(0).get(i),
                measured.get(1).get(i),
                iterations.getInt(i),
                residual.get(i)));
  }

  /** The longest dt at this CFL number for the whole batch; see {@link Smoke#stepFor}. */
  public double stepFor(double cfl) {
    if (!(cfl > 0 && Double.isFinite(cfl))) {
      throw new IllegalArgumentException("cfl must be a positive number, not " + cfl + ".");
    }
    Operand<?> dt =
        steps.computeIfAbsent(cfl, unused -> smoke.stepFor(step.tf, step.before, Value.of(cfl)));
    return Arrays.stream(read(List.of(dt)).get(0).toDoubles()).min().orElseThrow();
  }

  /**
   * For each obstacle its {@code force}, {@code torque}, {@code pressure_force} and {@code
   * pressure_torque}, shaped as in {@link Load}. The rest is viscous.
   */
  public List<Map<String, FieldArray>> loads() {
    List<String> kinds = List.of("force", "torque", "pressure_force", "pressure_torque");
    if (loads == null) {
      loads =
          smoke.loads(step.tf, step.before).stream()
              .<Operand<?>>flatMap(
                  load ->
                      Stream.of(
                          load.force(), load.torque(), load.pressureForce(), load.pressureTorque()))
              .toList();
    }
    List<FieldArray> arrays = loads.isEmpty() ? List.of() : read(loads);
    return Lists.of(
        arrays.size() / kinds.size(),
        i -> {
          Map<String, FieldArray> named = new LinkedHashMap<>();
          kinds.forEach(kind -> named.put(kind, arrays.get(i * kinds.size() + named.size())));
          return named;
        });
  }

  private List<FieldArray> read(List<Operand<?>> operands) {
    List<FieldArray> arrays = new ArrayList<>();
    for (Tensor fetched : step.run(current, state(), operands)) {
      try (fetched) {
        arrays.add(FieldArray.copyOf((TFloating) fetched));
      }
    }
    return arrays;
  }

  private int indexOf(String name) {
    layout.lattice(name);
    return names.indexOf(name);
  }

  private List<Tensor> state() {
    if (state.isEmpty()) {
      throw new IllegalStateException("This simulation is closed. Start another.");
    }
    return state;
  }

  @Override
  public void close() {
    state.forEach(Tensor::close);
    state = List.of();
    step.close();
    NativeLibrary.releaseCaches();
  }
}
