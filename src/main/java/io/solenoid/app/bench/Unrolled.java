package io.solenoid.app.bench;

import io.solenoid.grid.FieldArray;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Calculus;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.Feeds;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat32;

/**
 * Steps of float32 smoke in one graph, to the kinetic energy and its gradient: what a training loop
 * runs.
 */
public final class Unrolled implements AutoCloseable {
  private final Graph graph = new Graph();
  private final Session session = new Session(graph, Backend.sessionConfig());
  private final Feeds feeds = new Feeds();
  private final Map<String, Operand<TFloat32>> inputs = new LinkedHashMap<>();
  private final Operand<TFloat32> loss;
  private final Map<String, Operand<?>> ends = new LinkedHashMap<>();
  private final Map<String, Operand<?>> gradients = new LinkedHashMap<>();

  /**
   * Each batch entry starts as the simulation is now. A density that is 0 everywhere is left out.
   */
  public Unrolled(Scene scene, Simulation start, int batch, int steps) {
    Ops tf = Ops.create(graph);
    Smoke smoke = scene.smoke();
    start
        .frame(0)
        .forEach(
            (name, field) -> {
              FieldArray all = FieldArray.stack(Collections.nCopies(batch, field));
              if (!name.equals("density")
                  || Arrays.stream(field.toDoubles()).anyMatch(value -> value != 0)) {
                inputs.put(
                    name, tf.placeholder(TFloat32.class, Placeholder.shape(Shape.of(all.shape()))));
                feeds.put(Objects.requireNonNull(inputs.get(name)), all);
              }
            });
    SmokeState<TFloat32> state = smoke.state(tf, inputs);
    inputs.remove("pressure");
    for (int step = 0; step < steps; step++) {
      state = smoke.step(tf, state, scene.schedule().dt());
    }
    loss = Calculus.kineticEnergy(tf, smoke.domain(), state.velocity());
    ends.putAll(state.fields());
    ends.keySet().retainAll(inputs.keySet());
  }

  /** The last state's fields; or the gradients to the first one's. */
  public Map<String, Operand<?>> outputs(boolean backward) {
    if (backward && gradients.isEmpty()) {
      Iterator<Output<?>> found =
          List.of(
                  graph.addGradients(
                      loss.asOutput(),
                      inputs.values().stream().map(Operand::asOutput).toArray(Output<?>[]::new)))
              .iterator();
      inputs.keySet().forEach(name -> gradients.put(name, found.next()));
    }
    return backward ? gradients : ends;
  }

  public Session.Runner runner(boolean backward) {
    Session.Runner runner = feeds.runner(session);
    outputs(backward).values().forEach(runner::fetch);
    return runner;
  }

  @Override
  public void close() {
    feeds.close();
    session.close();
    graph.close();
  }
}
