package io.solenoid.app.bench;

import io.solenoid.liquid.LiquidState;
import io.solenoid.physics.FluidState;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.proto.NodeExecStats;
import org.tensorflow.proto.RunOptions;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Times any scene forward and with its gradient.
 *
 * <p>Each line of its input is a command, and gets one line in answer. {@code load SCENE KEY=VALUE
 * ...}, with tabs between the words, starts a scene and gives the ops of a step without and with
 * its gradient. {@code forward} and {@code gradient} give the milliseconds of a step. {@code trace
 * forward} and {@code trace gradient} give the share of the time in Solenoid's kernels, and then
 * each op type's.
 */
public final class SceneSpeed implements AutoCloseable {
  private static final int WARM_UP = 20;
  private static final int UNROLLED = 4;

  private final Scene scene;
  private final double dt;
  private final Graph graph = new Graph();

  /** Ops run on the caller's thread, as in a simulation. */
  private final Session session =
      new Session(graph, false, ConfigProto.newBuilder().setInterOpParallelismThreads(-1).build());

  private final Map<Operand<?>, Tensor> feeds = new LinkedHashMap<>();
  private final List<Operand<?>> forward;
  private final List<Operand<?>> gradient;

  private SceneSpeed(Scene scene) {
    this.scene = scene;
    try (Simulation simulation = scene.start()) {
      for (int step = 0; step < WARM_UP; step++) {
        simulation.step(scene.schedule().next(simulation, 0));
      }
      dt = scene.schedule().next(simulation, 0) * (scene.schedule().adapts() ? 0.8 : 1);
      Steps steps = unrolled(scene, dt, graph, UNROLLED);
      steps
          .start
          .fields()
          .forEach(
              (name, field) -> feeds.put(field, simulation.get(name).toTensor(scene.precision())));
      feeds.put(steps.start.time(), TFloat64.vectorOf(simulation.time()));
      forward = List.copyOf(steps.end.fields().values());
      gradient = steps.gradients(graph);
    }
  }

  /** Steps from placeholders, and a loss that every field of the last but the pressure enters. */
  private record Steps(FluidState<?> start, FluidState<?> end, Operand<?> loss) {
    List<Operand<?>> gradients(Graph graph) {
      Output<?>[] inputs =
          start.fields().entrySet().stream()
              .filter(field -> matters(start, field.getKey()))
              .map(field -> field.getValue().asOutput())
              .toArray(Output<?>[]::new);
      return List.of(graph.addGradients(loss.asOutput(), inputs));
    }
  }

  private static boolean matters(FluidState<?> state, String field) {
    return state instanceof LiquidState
        ? List.of("positions", "velocities").contains(field)
        : !field.equals("pressure");
  }

  private static Steps unrolled(Scene scene, double dt, Graph in, int count) {
    return unrolled(scene, dt, Ops.create(in), count, scene.precision());
  }

  private static <T extends TFloating> Steps unrolled(
      Scene scene, double dt, Ops tf, int count, Class<T> type) {
    Operand<TFloat64> time = tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(-1)));
    return scene.isLiquid()
        ? unrolled(
            tf,
            count,
            scene.liquid().placeholders(tf, type).withTime(time),
            state -> scene.liquid().step(tf, state, dt))
        : unrolled(
            tf,
            count,
            scene.smoke().placeholders(tf, type).withTime(time),
            state -> scene.smoke().step(tf, state, dt));
  }

  private static <S extends FluidState<S>> Steps unrolled(
      Ops tf, int count, S start, UnaryOperator<S> step) {
    S state = start;
    for (int i = 0; i < count; i++) {
      state = step.apply(state);
    }
    List<Operand<TFloating>> squares = new ArrayList<>();
    for (Map.Entry<String, ? extends Operand<? extends TFloating>> field :
        state.fields().entrySet()) {
      @SuppressWarnings("unchecked")
      Operand<TFloating> values = (Operand<TFloating>) field.getValue();
      if (matters(state, field.getKey())) {
        squares.add(tf.nn.l2Loss(values));
      }
    }
    return new Steps(start, state, tf.math.addN(squares));
  }

  /** What a third step adds to a graph: without its gradient, and with it. */
  static List<Integer> ops(Scene scene, double dt) {
    List<Integer> two = nodes(scene, dt, 2);
    List<Integer> three = nodes(scene, dt, 3);
    return List.of(three.get(0) - two.get(0), three.get(1) - two.get(1));
  }

  private static List<Integer> nodes(Scene scene, double dt, int count) {
    try (Graph counted = new Graph()) {
      Steps steps = unrolled(scene, dt, counted, count);
      int forward = counted.toGraphDef().getNodeCount();
      steps.gradients(counted);
      return List.of(forward, counted.toGraphDef().getNodeCount());
    }
  }

  private Session.Runner runner(String work) {
    Session.Runner runner = session.runner();
    feeds.forEach(runner::feed);
    (work.equals("forward") ? forward : gradient).forEach(runner::fetch);
    return runner;
  }

  private double milliseconds(String work) {
    Session.Runner runner = runner(work);
    long start = System.nanoTime();
    runner.run().close();
    return (System.nanoTime() - start) / 1e6 / UNROLLED;
  }

  /** Each op counts with its median over some runs. */
  private String trace(String work) {
    Map<String, List<Long>> times = new HashMap<>();
    for (int run = 0; run < 7; run++) {
      try (Result result =
          runner(work)
              .setOptions(
                  RunOptions.newBuilder()
                      .setTraceLevel(RunOptions.TraceLevel.SOFTWARE_TRACE)
                      .build())
              .runAndFetchMetadata()) {
        for (NodeExecStats node :
            result.getMetadata().orElseThrow().getStepStats().getDevStats(0).getNodeStatsList()) {
          times
              .computeIfAbsent(node.getTimelineLabel(), unused -> new ArrayList<>())
              .add(node.getAllEndRelNanos());
        }
      }
    }
    Map<String, Double> types = new HashMap<>();
    times.forEach(
        (label, each) ->
            types.merge(
                label.replaceFirst("(?s).*? = (\\w+)\\(.*", "$1"),
                each.stream().sorted().toList().get(each.size() / 2) / 1e6 / UNROLLED,
                Double::sum));
    double all = types.values().stream().mapToDouble(time -> time).sum();
    double own =
        types.entrySet().stream()
            .filter(type -> type.getKey().startsWith("Solenoid"))
            .mapToDouble(Map.Entry::getValue)
            .sum();
    return own / all
        + types.entrySet().stream()
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .map(type -> String.format(Locale.ROOT, " %s=%.3f", type.getKey(), type.getValue()))
            .collect(Collectors.joining());
  }

  @Override
  public void close() {
    feeds.values().forEach(Tensor::close);
    session.close();
    graph.close();
  }

  public static void main(String[] arguments) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    String line = in.readLine();
    while (line != null) {
      String[] words = line.split("\t", -1);
      try (SceneSpeed speed =
          new SceneSpeed(Scene.load(words[1], Arrays.copyOfRange(words, 2, words.length)))) {
        System.out.println("%s %s".formatted(ops(speed.scene, speed.dt).toArray()));
        for (line = in.readLine(); line != null && !line.startsWith("load"); line = in.readLine()) {
          System.out.println(
              line.startsWith("trace ")
                  ? speed.trace(line.substring(6))
                  : String.valueOf(speed.milliseconds(line)));
        }
      }
    }
  }
}
