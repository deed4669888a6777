package io.solenoid.simulation;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.FieldArrays;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.ParticleArrays;
import io.solenoid.internal.tf.Expr;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.Surface;
import io.solenoid.physics.FluidState;
import io.solenoid.physics.Load;
import io.solenoid.simulation.internal.Engine;
import io.solenoid.smoke.Smoke;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tensorflow.Operand;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * Steps a {@link Smoke} or a {@link Liquid} and hands out arrays. It owns its graph and session, so
 * the fluid must hold numbers and no operands. Close it. Calls from several threads take turns,
 * each on a whole state; once it is closed they throw {@link IllegalStateException}.
 *
 * <pre>{@code
 * try (Simulation simulation = Simulation.start(smoke)) {
 *   simulation.step(0.5, 100);
 *   float[] density = simulation.get("density").toFloats();
 * }
 * }</pre>
 */
public final class Simulation implements AutoCloseable {
  private final Engine engine;

  @Internal
  public Simulation(Engine engine) {
    this.engine = engine;
  }

  @Internal
  public Engine engine() {
    return engine;
  }

  /** One float32 simulation, at rest. */
  public static Simulation start(Smoke smoke) {
    return start(smoke, 1, TFloat32.class);
  }

  /** A batch of simulations at rest, in {@code TFloat32} or {@code TFloat64}. */
  public static Simulation start(Smoke smoke, int batch, Class<? extends TFloating> type) {
    return new Simulation(new Engine((tf, parameters) -> smoke.fluid(), Map.of(), batch, type));
  }

  /** One float32 simulation, with the regions that the liquid's builder filled. */
  public static Simulation start(Liquid liquid) {
    return start(liquid, 1, TFloat32.class);
  }

  /** A batch of simulations of a liquid, in {@code TFloat32} or {@code TFloat64}. */
  public static Simulation start(Liquid liquid, int batch, Class<? extends TFloating> type) {
    return new Simulation(new Engine((tf, parameters) -> liquid.fluid(), Map.of(), batch, type));
  }

  /** Advances by dt. If the step fails, the state stays as it was. */
  public void step(double dt) {
    step(dt, Map.of());
  }

  /**
   * Advances by dt with these controls, each one number, or one for each batch entry. {@link
   * #loads} then refer to them.
   *
   * @throws IllegalArgumentException if nothing reads one of them
   */
  public void step(double dt, Map<String, Value> controls) {
    engine.step(dt, controls);
  }

  /** Takes several steps of dt. */
  public void step(double dt, int count) {
    for (int i = 0; i < count; i++) {
      step(dt);
    }
  }

  /** The names of the fields, as in {@link FluidState#fields}. */
  public List<String> fieldNames() {
    return engine.schema().names();
  }

  /** A copy of a field, with its batch axis. */
  public FieldArray get(String name) {
    return engine.get(name);
  }

  /** Replaces a field. The array may omit the batch axis if the batch has one entry. */
  public void set(String name, FieldArray values) {
    synchronized (engine) {
      long[] shape = engine.shape(name);
      long[] single = Arrays.copyOfRange(shape, 1, shape.length);
      if (!Arrays.equals(values.shape(), shape)
          && !(engine.batch() == 1 && Arrays.equals(values.shape(), single))) {
        throw new IllegalArgumentException(
            "The %s has shape %s, but must be %s. Axes run [batch, z, y, x]."
                .formatted(name, Arrays.toString(values.shape()), Arrays.toString(shape)));
      }
      engine.replace(name, values.reshape(shape));
    }
  }

  /**
   * One entry's fields as a frame holds them: without the batch axis, and a liquid's particles as
   * {@code [particles, dims]}, without those that are not present.
   */
  public Map<String, FieldArray> frame(int entry) {
    synchronized (engine) {
      Map<String, FieldArray> fields = new LinkedHashMap<>();
      fieldNames().forEach(name -> fields.put(name, get(name).entry(entry)));
      return ParticleArrays.toFrame(fields, fields.get(ParticleArrays.PRESENT));
    }
  }

  /**
   * Sets the time, and the fields that a {@link #frame} has, in a batch of one. With {@code
   * positions} it replaces all particles; whatever else of theirs is not given is 0, and a {@code
   * fill} that is not given is theirs.
   */
  public void restore(Map<String, FieldArray> frame, double time) {
    synchronized (engine) {
      if (engine.batch() != 1) {
        throw new IllegalStateException(
            "A frame fits a batch of one, not of " + engine.batch() + ". Use set.");
      }
      Map<String, FieldArray> fields = frame;
      FieldArray positions = frame.get("positions");
      if (positions != null && engine.schema().hasParticles() && positions.shape().length > 0) {
        int count = (int) positions.shape()[0];
        fields = ParticleArrays.fromFrame(frame, count);
        for (String name : engine.schema().particleNames()) {
          engine.replace(name, ParticleArrays.zeros(engine.shape(name)[1], count));
        }
      }
      fields.forEach(this::set);
      engine.setTime(time);
      if (positions != null && engine.schema().hasParticles() && !frame.containsKey(Field.FILL)) {
        engine.replace(
            Field.FILL,
            engine
                .measure(Field.FILL, (tf, state) -> List.of(engine.fluid().fill(tf, state)))
                .get(0));
      }
    }
  }

  /** The grid of its fields. */
  public Grid grid() {
    return engine.schema().grid();
  }

  /** False for smoke. */
  public boolean isLiquid() {
    return engine.schema().hasParticles();
  }

  /** The surface of one entry's liquid. */
  public Surface surface(int entry) {
    synchronized (engine) {
      Map<String, FieldArray> positions = Map.of("positions", get("positions").entry(entry));
      FieldArray present = get(ParticleArrays.PRESENT).entry(entry);
      return Surface.of(
          engine.fluid().domain(),
          Objects.requireNonNull(ParticleArrays.toFrame(positions, present).get("positions")));
    }
  }

  /** The sum of all steps so far. */
  public double time() {
    return engine.time();
  }

  /** 1 in the cells that obstacles cover now, and 0 elsewhere: {@code [batch or 1, z, y, x]}. */
  public FieldArray solid() {
    return engine
        .measure(
            "solid",
            (tf, state) ->
                List.of(
                    Expr.of(tf, engine.fluid().domainAt(state).solid(tf))
                        .cast(DataType.DT_FLOAT)
                        .output()))
        .get(0);
  }

  /** Measures of the current state, one for each batch entry. */
  public List<Statistics> statistics() {
    synchronized (engine) {
      return measureStatistics();
    }
  }

  private List<Statistics> measureStatistics() {
    Fluid fluid = engine.fluid();
    List<String> scalars = engine.schema().names(field -> field.kind() == Field.Kind.SCALAR);
    List<FieldArray> measured =
        engine.measure(
            "statistics",
            (tf, state) -> {
              Expr divergence =
                  Expr.of(tf, fluid.divergence(tf, state)).abs().reduce("Max", grid().dims());
              List<Operand<?>> all =
                  new ArrayList<>(
                      List.of(divergence.reshape(-1).output(), fluid.kineticEnergy(tf, state)));
              // Rows are short enough to be summed in float32.
              scalars.forEach(
                  name ->
                      all.add(
                          Expr.of(tf, state.get(name))
                              .reduce("Sum", 1)
                              .cast(DataType.DT_DOUBLE)
                              .reduce("Sum", grid().dims())
                              .reshape(-1)
                              .output()));
              return all;
            });
    double volume = fluid.domain().geometry().cells().cellVolume();
    return Lists.of(
        engine.batch(),
        i -> {
          Map<String, Double> totals = new LinkedHashMap<>();
          scalars.forEach(
              name -> totals.put(name, measured.get(2 + totals.size()).get(i) * volume));
          return new Statistics(
              measured.get(0).get(i),
              measured.get(1).get(i),
              engine.iterations(i),
              engine.residual(i),
              totals);
        });
  }

  /** The longest dt at this CFL number for the whole batch; see {@link Smoke#dtFor}. */
  public double dtFor(double cfl) {
    return dtFor(cfl, Double.POSITIVE_INFINITY);
  }

  /**
   * The same, but at most so long. That is then how far it looks ahead at whatever varies in time.
   */
  public double dtFor(double cfl, double most) {
    if (!(cfl > 0 && Double.isFinite(cfl))) {
      throw new IllegalArgumentException("cfl must be a positive number, not " + cfl + ".");
    }
    if (!(most > 0)) {
      throw new IllegalArgumentException(
          "The longest dt must be a positive number, not " + most + ".");
    }
    List<FieldArray> longest =
        engine.measure(
            List.of(cfl, most),
            (tf, state) ->
                List.of(
                    engine
                        .fluid()
                        .dtFor(
                            tf,
                            state,
                            Value.of(cfl),
                            Double.isFinite(most) ? Value.of(most) : null)));
    return Math.min(most, Arrays.stream(longest.get(0).toDoubles()).min().orElseThrow());
  }

  /**
   * For each obstacle its {@code force}, {@code torque}, {@code pressure_force} and {@code
   * pressure_torque}, shaped as in {@link Load}. The rest is viscous.
   */
  public List<Map<String, FieldArray>> loads() {
    int count = engine.fluid().domain().obstacles().size();
    List<String> kinds = List.of("force", "torque", "pressure_force", "pressure_torque");
    List<FieldArray> tables =
        count == 0
            ? List.of()
            : engine.measure(
                "loads",
                (tf, state) -> {
                  Loads.Parts parts = engine.fluid().allLoads(tf, state);
                  return Stream.of(
                          parts.pressureForce().plus(parts.viscousForce()),
                          parts.pressureTorque().plus(parts.viscousTorque()),
                          parts.pressureForce(),
                          parts.pressureTorque())
                      .<Operand<?>>map(Expr::output)
                      .toList();
                });
    return Lists.of(
        count,
        obstacle -> {
          Map<String, FieldArray> named = new LinkedHashMap<>();
          kinds.forEach(kind -> named.put(kind, column(tables.get(named.size()), obstacle)));
          return named;
        });
  }

  private static FieldArray column(FieldArray table, int column) {
    long[] shape = table.shape();
    int rows = (int) shape[1];
    double[] values =
        IntStream.range(0, (int) shape[0] * rows)
            .mapToDouble(i -> table.get(i / rows, i % rows, column))
            .toArray();
    return FieldArrays.inPrecisionOf(FieldArray.of(values, shape[0], rows), table);
  }

  @Override
  public void close() {
    engine.close();
  }
}
