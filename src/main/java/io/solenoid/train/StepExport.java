package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.ParticleArrays;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Backpropagation;
import io.solenoid.internal.tf.Subgraph;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.physics.FluidState;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * Writes a step for the Python package: a SavedModel with the step, its vector-Jacobian product and
 * a starting state, and beside it the native kernels. Variables become constants.
 *
 * <pre>{@code
 * StepExport<SmokeState<TFloat32>> export = StepExport.from(session, smoke.start(tf, 1));
 * Value flow = Value.of(export.input("flow", 0));
 * SmokeState<TFloat32> next = smoke.step(tf, export.state(), Value.of(0.5), Map.of("jet", flow));
 * export.output("force", smoke.loads(tf, next).get(0).force()).write(next, Path.of("out/step"));
 * }</pre>
 */
public final class StepExport<S extends FluidState<S>> {
  private final Session session;
  private final Ops tf;
  private final Map<String, Operand<?>> start;
  private final S state;
  private final Map<String, Operand<?>> inputs = new LinkedHashMap<>();
  private final Map<String, FieldArray> defaults = new LinkedHashMap<>();
  private final Map<String, Operand<?>> outputs = new LinkedHashMap<>();

  private StepExport(Session session, S initial) {
    this.session = session;
    tf = Ops.create(session.graph()).withSubScope("export");
    UsageErrors.requireAlike(tf, initial.fields());
    start = named(initial);
    List<Operand<?>> fed = new ArrayList<>();
    start.forEach(
        (name, field) -> {
          Shape shape = field.shape().tail().prepend(-1);
          // A source changes the number of particles.
          fed.add(
              placeholder(
                  field.type(),
                  ParticleArrays.NAMES.contains(name) || name.equals(ParticleArrays.PRESENT)
                      ? shape.take(2).append(-1)
                      : shape));
        });
    state = State.withOperands(initial, fed);
  }

  /** Starts an export from the state that Python's {@code start} gives, with a batch of one. */
  public static <S extends FluidState<S>> StepExport<S> from(Session session, S initial) {
    return new StepExport<>(session, initial);
  }

  /**
   * Writes a scene's step. Its inputs are {@code dt}, and by their paths the scene's ranges and
   * those constants that could be ranges. Its outputs are the obstacles' {@code force} and {@code
   * torque}, and the {@code longest_dt} of a scene with {@code cfl}.
   *
   * @return the names of the inputs
   */
  public static List<String> write(Scene scene, Path folder) throws IOException {
    return SceneExport.write(scene, folder);
  }

  /** The state to take the step from. Its batch size is unknown. */
  public S state() {
    return state;
  }

  /** A new input of one number: {@code [batch or 1]}. It has this value unless Python gives one. */
  public Operand<TFloat64> input(String name, double fallback) {
    return input(name, FieldArray.of(new double[] {fallback}), TFloat64.class);
  }

  /** A new input with a first axis of the batch's size or 1, and then the fallback's shape. */
  public <T extends TFloating> Operand<T> input(String name, FieldArray fallback, Class<T> type) {
    Operand<T> input = placeholder(type, Shape.of(fallback.shape()).prepend(-1));
    inputs.put(requireNew(name, inputs), input);
    defaults.put(name, FieldArray.stack(List.of(fallback)));
    return input;
  }

  /**
   * Adds a result beside the next state, with the batch as its first axis. It has a gradient too.
   */
  public StepExport<S> output(String name, Operand<? extends TFloating> value) {
    UsageErrors.requireUsable(tf, "output", value);
    outputs.put(requireNew(name, outputs), value);
    return this;
  }

  private static String requireNew(String name, Map<String, ?> taken) {
    if (name.isEmpty() || taken.containsKey(name)) {
      throw new IllegalArgumentException(
          "The name '" + name + "' is empty or taken. Choose another.");
    }
    return name;
  }

  /**
   * Writes the export of the step from {@link #state} to this one, in place of an earlier export.
   *
   * @return the names of the inputs that the step reads; the others are left out
   * @throws io.solenoid.io.BadInputException if the folder holds another kind of SavedModel
   */
  public List<String> write(S next, Path folder) throws IOException {
    UsageErrors.requireAlike(tf, next.fields());
    if (!next.fields().keySet().equals(state.fields().keySet())) {
      throw new IllegalArgumentException(
          "The step turns the fields %s into %s. Start from a state that has them all."
              .formatted(state.fields().keySet(), next.fields().keySet()));
    }
    ExportFolder files = new ExportFolder(folder);
    Map<String, Operand<?>> after = copies("state_", named(next));
    Map<String, Operand<?>> observed = joined(after, copies("output_", numbered(outputs)));
    Subgraph step = Subgraph.of(List.copyOf(observed.values()));
    Map<String, Operand<?>> read = new LinkedHashMap<>(inputs);
    read.values().removeIf(input -> !step.contains(input));
    Map<String, Operand<?>> given =
        joined(prefixed("state_", named(state)), prefixed("input_", numbered(read)));

    Map<String, Operand<?>> fallbacks = new LinkedHashMap<>();
    read.forEach(
        (name, input) ->
            fallbacks.put(
                name,
                Objects.requireNonNull(defaults.get(name))
                    .toOperand(tf, input.type().asSubclass(TFloating.class))));
    List<Signature> signatures =
        new ArrayList<>(
            List.of(
                new Signature(
                    "start",
                    Map.of(),
                    joined(copies("state_", start), copies("input_", numbered(fallbacks)))),
                new Signature("step", given, after),
                product("step_vjp", given, after)));
    if (!outputs.isEmpty()) {
      signatures.add(new Signature("observe", given, observed));
      signatures.add(product("observe_vjp", given, observed));
    }
    ModelGraph model = new ModelGraph(session, false);
    signatures.forEach(each -> model.add(each.name, each.inputs, each.outputs));
    files.write(
        model,
        List.copyOf(start.keySet()),
        List.copyOf(read.keySet()),
        List.copyOf(outputs.keySet()));
    return List.copyOf(read.keySet());
  }

  private record Signature(
      String name, Map<String, Operand<?>> inputs, Map<String, Operand<?>> outputs) {}

  /** From a cotangent for each result, the gradient to each argument that has one. */
  private Signature product(
      String name, Map<String, Operand<?>> arguments, Map<String, Operand<?>> results) {
    Map<String, Operand<?>> cotangents = new LinkedHashMap<>();
    results.forEach(
        (key, result) ->
            cotangents.put("cotangent_" + key, placeholder(result.type(), result.shape())));
    List<@Nullable Output<?>> found =
        Backpropagation.gradients(
            List.copyOf(results.values()),
            List.copyOf(arguments.values()),
            List.copyOf(cotangents.values()));
    Map<String, Operand<?>> gradients = new LinkedHashMap<>();
    int index = 0;
    for (String key : arguments.keySet()) {
      Output<?> gradient = found.get(index++);
      if (gradient != null) {
        gradients.put(key, tf.identity(gradient));
      }
    }
    return new Signature(name, joined(arguments, cotangents), gradients);
  }

  private <T extends TType> Operand<T> placeholder(Class<T> type, Shape shape) {
    return tf.placeholder(type, Placeholder.shape(shape));
  }

  private static Map<String, Operand<?>> named(FluidState<?> of) {
    return Lists.with(new LinkedHashMap<String, Operand<?>>(of.fields()), Batch.TIME, of.time());
  }

  /** A signature cannot return what it is fed, or one operand twice. */
  private Map<String, Operand<?>> copies(String prefix, Map<String, Operand<?>> operands) {
    Map<String, Operand<?>> copies = prefixed(prefix, operands);
    copies.replaceAll((name, operand) -> tf.identity(operand));
    return copies;
  }

  /** Python wants identifiers as the keys of a signature, so the manifest holds the names. */
  private static Map<String, Operand<?>> numbered(Map<String, Operand<?>> operands) {
    Map<String, Operand<?>> renamed = new LinkedHashMap<>();
    operands.values().forEach(operand -> renamed.put(Integer.toString(renamed.size()), operand));
    return renamed;
  }

  private static Map<String, Operand<?>> prefixed(String prefix, Map<String, Operand<?>> operands) {
    Map<String, Operand<?>> renamed = new LinkedHashMap<>();
    operands.forEach((name, operand) -> renamed.put(prefix + name, operand));
    return renamed;
  }

  private static Map<String, Operand<?>> joined(
      Map<String, Operand<?>> first, Map<String, Operand<?>> second) {
    Map<String, Operand<?>> both = new LinkedHashMap<>(first);
    both.putAll(second);
    return both;
  }
}
