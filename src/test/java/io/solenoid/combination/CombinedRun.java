package io.solenoid.combination;

import io.solenoid.combination.Combination.Scheme;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepControls;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** One step of a {@link CombinedScene} in a graph, which every check feeds in its own way. */
final class CombinedRun<T extends TFloating> implements AutoCloseable {
  final Lab<T> lab;
  final Operand<T> drive;
  final Operand<T> viscosity;
  private final CombinedScene scene;
  private final Fluid fluid;
  private final boolean liquid;
  private final List<String> names;
  private final Map<String, FieldArray> rest;
  private final Operand<TFloat64> dt;
  private final Operand<TFloat64> time;
  private final Map<String, Operand<T>> inputs = new LinkedHashMap<>();
  private final State before;
  private final State after;
  private final Operand<T> solid;
  private final List<Operand<T>> besideSolid;

  /** The fields, and their time. */
  record Flow(Map<String, FieldArray> fields, double time) {
    double[] values(List<String> names) {
      return names.stream()
          .flatMapToDouble(name -> Arrays.stream(fields.get(name).toDoubles()))
          .toArray();
    }
  }

  CombinedRun(Combination chosen, Class<T> type) {
    lab = new Lab<>(type, 1);
    Ops tf = lab.tf;
    drive = lab.input(FieldArray.of(new double[] {0}));
    viscosity = lab.input(FieldArray.of(new double[] {0.02}));
    dt = lab.number(0.01);
    time = lab.number(0);
    liquid = chosen.has(Scheme.LIQUID);
    scene =
        new CombinedScene(
            chosen,
            tf,
            Value.of(drive),
            Value.of(viscosity),
            type == TFloat64.class ? 1e-11 : 1e-6);
    fluid = scene.fluid();
    State start = fluid.start(tf, 1, type);
    names = start.schema().names();
    rest = named(lab.run(List.copyOf(start.fields().values())));
    // A source changes the number of particles.
    names.forEach(
        name ->
            inputs.put(
                name, lab.input(rest.get(name), start.schema().get(name).shape().prepend(1))));
    before = start.withFields(inputs).withTime(tf.reshape(time, tf.array(1)));
    after = fluid.step(tf, before, Value.of(dt), scene.controls(time));
    Expr covered = Expr.of(tf, fluid.domainAt(before).solid(tf));
    solid = covered.cast(Expr.of(tf, drive).type()).operand();
    besideSolid =
        Lists.of(
            scene.grid.dims(),
            a ->
                Stencils.onFaces(fluid.domain().geometry().cells(), Expr.of(tf, solid), a)
                    .<T>operand());
  }

  private Map<String, FieldArray> named(List<FieldArray> values) {
    Map<String, FieldArray> fields = new LinkedHashMap<>();
    names.forEach(name -> fields.put(name, values.get(fields.size())));
    return fields;
  }

  List<String> velocityNames() {
    return Lists.of(scene.grid.dims(), Velocity::name);
  }

  /** The fields that the next step reads and that have a gradient. */
  List<String> carriedNames() {
    return liquid ? List.of("velocities") : Lists.join(velocityNames(), List.of("density"));
  }

  /**
   * Between two velocities on the grid: relative, and in the root mean square. Inside an obstacle a
   * liquid's velocity is extrapolated, and means nothing.
   */
  double distance(Flow flow, Flow reference) {
    double[] expected = reference.values(velocityNames());
    double[] difference = flow.values(velocityNames());
    feed(reference, 1);
    double[] ignored =
        lab.run(besideSolid).stream()
            .flatMapToDouble(faces -> Arrays.stream(faces.toDoubles()))
            .toArray();
    Arrays.setAll(difference, i -> liquid && ignored[i] > 0 ? 0 : difference[i] - expected[i]);
    return norm(difference) / norm(expected);
  }

  static double norm(double[] values) {
    return Math.sqrt(Arrays.stream(values).map(value -> value * value).sum());
  }

  /** With a little noise, since a limiter has no derivative where two values are equal. */
  Flow roughened(Flow flow) {
    Map<String, FieldArray> fields = new LinkedHashMap<>(flow.fields);
    for (String name : carriedNames()) {
      double[] values = fields.get(name).toDoubles();
      Arrays.setAll(values, i -> values[i] + lab.random.nextDouble(-0.01, 0.01));
      fields.put(name, FieldArray.of(values, fields.get(name).shape()));
    }
    return new Flow(fields, flow.time);
  }

  Flow atRest() {
    return new Flow(rest, 0);
  }

  /**
   * With smooth eddies and a smooth density, so that a scene has a flow even if nothing in it is
   * driven.
   */
  Flow stirred() {
    Map<String, FieldArray> fields = new LinkedHashMap<>(rest);
    Grid grid = scene.grid;
    ToDoubleBiFunction<double[], Integer> phase = (at, a) -> 2 * Math.PI * at[a] / grid.size(a);
    if (!liquid) {
      fields.put(
          "u",
          Fields.sample(
              grid,
              0,
              at ->
                  0.5
                      * Math.sin(phase.applyAsDouble(at, 0))
                      * Math.cos(phase.applyAsDouble(at, 1) + 0.3)));
      fields.put(
          "v",
          Fields.sample(
              grid,
              1,
              at ->
                  -0.4
                      * Math.cos(phase.applyAsDouble(at, 0) + 0.2)
                      * Math.sin(phase.applyAsDouble(at, 1))));
      fields.put(
          "density",
          Fields.sample(
              grid,
              -1,
              at ->
                  1
                      + 0.3
                          * Math.sin(
                              phase.applyAsDouble(at, 0) + phase.applyAsDouble(at, 1) + at[2])));
    }
    return new Flow(fields, 0);
  }

  void setDrive(double value) {
    lab.set(drive, FieldArray.of(new double[] {value}));
  }

  void feed(Flow flow, double length) {
    inputs.forEach((name, input) -> lab.set(input, flow.fields.get(name)));
    lab.setNumber(time, flow.time);
    lab.setNumber(dt, length);
  }

  Flow steps(Flow start, double duration, int count) {
    Flow flow = start;
    for (int i = 0; i < count; i++) {
      feed(flow, duration / count);
      flow =
          new Flow(
              named(lab.run(List.copyOf(after.fields().values()))), flow.time + duration / count);
    }
    return flow;
  }

  /** With the steps that this CFL number allows, and no other limit than the duration itself. */
  Flow adaptively(Flow start, double duration, double cfl) {
    Map<String, Value> controls = scene.controls(time);
    State controlled =
        before.madeIn(
            fluid
                .domain()
                .at(new Clock(Quantity.of(time), Quantity.ZERO, new StepControls(controls))));
    Operand<?> longest = fluid.dtFor(lab.tf, controlled, Value.of(cfl), Value.of(duration));
    Flow flow = start;
    for (double left = duration; left > 1e-9 * duration; left = start.time + duration - flow.time) {
      feed(flow, left);
      flow = steps(flow, Math.min(left, lab.run(longest).get(0)), 1);
    }
    return flow;
  }

  /**
   * A weighted sum of the step's results. It reads all variables, also those that the scene does
   * not.
   */
  Operand<T> loss() {
    List<String> results =
        Lists.join(carriedNames(), names.stream().filter(BodyFields.VELOCITIES::equals).toList());
    // The weights are sines of the index, which are the same in both precisions.
    return Expr.sum(
            results.stream()
                .map(
                    name -> {
                      Expr values = Expr.of(lab.tf, after.get(name)).reshape(-1);
                      Expr count = values.apply("Size");
                      Expr index =
                          count
                              .number(0)
                              .apply("Range", count, count.number(1))
                              .cast(DataType.DT_DOUBLE);
                      return values
                          .times(index.times(0.7).apply("Sin").cast(values.type()).discreteChoice())
                          .reduce("Sum", 1)
                          .reshape();
                    })
                .toList())
        .plus(Expr.of(lab.tf, drive).plus(Expr.of(lab.tf, viscosity)).times(0))
        .operand();
  }

  /** What the gradient is taken to. */
  List<Operand<T>> variables() {
    return Lists.join(List.of(drive, viscosity), carriedNames().stream().map(inputs::get).toList());
  }

  /** 1 in the cells that obstacles cover in a flow. */
  FieldArray solid(Flow flow) {
    feed(flow, 1);
    return lab.run(solid);
  }

  @Override
  public void close() {
    lab.close();
  }
}
