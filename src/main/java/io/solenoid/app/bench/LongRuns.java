package io.solenoid.app.bench;

import io.solenoid.app.Host;
import io.solenoid.grid.FieldArray;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Calculus;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.ConvNet;
import io.solenoid.train.DataStream;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import io.solenoid.train.Trainer;
import io.solenoid.train.Window;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.framework.losses.MeanSquaredError;
import org.tensorflow.framework.optimizers.Adam;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/** Measures what long rollouts and long training runs cost. */
public record LongRuns(PrintWriter out) {
  private static final int STEPS = 4096;

  /** To be run first: the process's peak memory can only rise. */
  public void gradient() {
    Scene scene =
        Scene.parse("{cells: [128, 128], dt: 0.25, viscosity: 0.1, noise: {speed: 1, scale: 64}}");
    Smoke smoke = scene.smoke();
    double idle = Host.residentBytes();
    try (Graph graph = new Graph();
        Session session = new Session(graph, false, Backend.sessionConfig());
        Simulation simulation = scene.start();
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      SmokeState<TFloat32> start = smoke.placeholders(tf, TFloat32.class);
      start.fields().forEach((name, field) -> feeds.put(field, simulation.get(name)));
      Rollout rollout =
          Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, scene.schedule().dt()))
              .loss(end -> Calculus.kineticEnergy(tf, smoke.domain(), end.velocity()))
              .build();
      // The first runs optimise the graphs.
      rollout.run(session, 16, feeds).close();
      simulation.step(scene.schedule().dt());
      long before = System.nanoTime();
      simulation.step(scene.schedule().dt(), STEPS);
      long between = System.nanoTime();
      try (Rollout.Pass pass = rollout.run(session, STEPS, feeds)) {
        double both = (System.nanoTime() - between) / 1e9;
        double forward = (between - before) / 1e9;
        double largest =
            pass.initialGradients().values().stream()
                .map(FieldArray::toDoubles)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElseThrow();
        out.printf(
            Locale.ROOT,
            "%nThe gradient through %d steps of a viscous flow at 128^2%n"
                + "  forward %.1f s, with the gradient %.1f s: %.2f times%n"
                + "  peak memory %.0f MB above the idle process; largest entry %.3g%n",
            STEPS,
            forward,
            both,
            both / forward,
            ((double) Host.peakResidentBytes().orElse(0L) - idle) / 1e6,
            largest);
      }
    }
  }

  public void training() throws IOException {
    Scene scene =
        Scene.parse(
            "{cells: [64, 32], viscosity: {uniform: [0.01, 0.1]}, noise: {speed: 0.5, scale: 32}}");
    Path folder = Files.createTempDirectory("solenoid-bench");
    try (Graph graph = new Graph();
        Session session = new Session(graph, true, Backend.sessionConfig());
        DataStream data = DataStream.of(scene).coarsen(4).window(2).batch(4).open()) {
      Ops tf = Ops.create(graph);
      Window<TFloat32> window = data.window(tf);
      Smoke smoke = window.smoke();
      ConvNet<TFloat32> net = ConvNet.of(2, 2, 8, 2).build(tf, "net");
      SmokeState<TFloat32> start = window.frame(0);
      Operand<TFloat32> change =
          net.apply(tf, Calculus.lowerFaces(tf, smoke.domain(), start.velocity()));
      SmokeState<TFloat32> next =
          smoke.step(
              tf,
              start.plusVelocity(Calculus.fromLowerFaces(tf, smoke.domain(), change)),
              window.dt());
      Operand<TFloat32> loss =
          new MeanSquaredError()
              .call(tf, window.frame(1).velocity().get(0), next.velocity().get(0));
      Op update = new Adam(graph).minimize(loss);
      Trainer trainer =
          new Trainer(session, folder)
              .feeding(window)
              .progressTo(new PrintWriter(Writer.nullWriter()));
      out.printf(
          "%nTraining through the simulator on streamed data%n  %6s %12s %12s%n",
          "step", "resident MB", "graph nodes");
      for (int step = 2000; step <= 10_000; step += 2000) {
        trainer.train(step, loss, update);
        out.printf(
            Locale.ROOT,
            "  %6d %12.0f %12d%n",
            step,
            Host.residentBytes() / 1e6,
            graph.toGraphDef().getNodeCount());
      }
    } finally {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.toList()) {
          Files.delete(file);
        }
      }
      Files.delete(folder);
    }
  }
}
