package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.internal.Adjustable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** Builds the {@link StepExport} of a scene. */
final class SceneExport {
  private SceneExport() {}

  static List<String> write(Scene scene, Path folder) throws IOException {
    try (Graph graph = new Graph();
        Session session = new Session(graph, Backend.sessionConfig());
        Simulation simulation = scene.start()) {
      Ops tf = Ops.create(graph);
      StepExport<State> export = StepExport.from(session, start(tf, scene, simulation));
      Schedule schedule = scene.schedule();
      Value dt =
          Value.of(
              export.input(
                  "dt",
                  schedule.adapts()
                      ? simulation.dtFor(schedule.cfl(), schedule.dt())
                      : schedule.dt()));
      Adjustable adjustable = scene.adjustable(true);
      Map<String, Operand<TFloat64>> parameters = new HashMap<>();
      adjustable.values().forEach((path, value) -> parameters.put(path, export.input(path, value)));
      Fluid fluid = adjustable.builder().build(tf, parameters);
      State next = fluid.step(tf, export.state(), dt, Map.of());
      if (!fluid.domain().obstacles().isEmpty()) {
        Loads.Parts loads = fluid.allLoads(tf, next);
        export.output("force", byObstacle(tf, loads.pressureForce().plus(loads.viscousForce())));
        export.output("torque", byObstacle(tf, loads.pressureTorque().plus(loads.viscousTorque())));
      }
      if (schedule.adapts()) {
        Expr longest =
            Expr.of(tf, fluid.dtFor(tf, next, Value.of(schedule.cfl()), Value.of(schedule.dt())));
        export.output(
            "longest_dt", longest.min(longest.number(schedule.dt())).<TFloating>operand());
      }
      return export.write(next, folder);
    }
  }

  /** {@code [batch, obstacles, components]}. */
  private static Operand<TFloating> byObstacle(Ops tf, Expr loads) {
    return tf.linalg.transpose(loads.<TFloating>operand(), tf.array(0, 2, 1));
  }

  /** A field of zeros takes no room in the file. */
  private static State start(Ops tf, Scene scene, Simulation simulation) {
    Map<String, Operand<? extends TFloating>> fields = new HashMap<>();
    for (String name : simulation.fieldNames()) {
      FieldArray field = simulation.get(name);
      fields.put(
          name,
          Arrays.stream(field.toDoubles()).allMatch(value -> value == 0)
              ? tf.zeros(tf.constant(field.shape()), scene.precision())
              : field.toOperand(tf, scene.precision()));
    }
    return scene.fluid().start(tf, 1, scene.precision()).withFields(fields);
  }
}
