package io.solenoid.app.bench;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.Npz;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.AdamW;
import io.solenoid.train.Cluster;
import io.solenoid.train.ConvNet;
import io.solenoid.train.DataStream;
import io.solenoid.train.ParallelTrainer;
import io.solenoid.train.Replica;
import io.solenoid.train.Window;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/** The time of an update of a corrector that trains on a scene's own steps, with its data. */
public final class SharedTraining {
  private static final int UNROLLED = 4;

  /** The column of a checkpoint's losses that holds the seconds. */
  private static final int TIME = 1;

  private SharedTraining() {}

  /** In milliseconds: the mean over so many updates, after as many that are not timed. */
  public static double millis(
      String scene, int batch, int updates, Optional<Cluster> cluster, Path folder)
      throws IOException {
    ParallelTrainer.Model model = replica -> build(replica, scene, batch, 2 * updates);
    try (ParallelTrainer trainer = new ParallelTrainer(model, folder)) {
      cluster.ifPresent(trainer::on);
      trainer
          .checkpointEvery(Integer.MAX_VALUE)
          .progressTo(new PrintWriter(Writer.nullWriter()))
          .train();
    }
    FieldArray log =
        Objects.requireNonNull(Npz.read(folder.resolve("checkpoint.npz")).get("losses"));
    return 1e3 * (log.get(2 * updates - 1, TIME) - log.get(updates - 1, TIME)) / updates;
  }

  private static void build(Replica replica, String scene, int batch, int updates) {
    Ops tf = replica.tf();
    Window<TFloat32> window =
        replica.window(
            DataStream.of(Scene.load(scene)).window(UNROLLED + 1).batch(batch).balanced());
    ConvNet<TFloat32> net = ConvNet.of(2, 1, 16, 16, 1).build(tf, "corrector");
    SmokeState<TFloat32> state = window.frame(0);
    for (int step = 0; step < UNROLLED; step++) {
      state = window.smoke().step(tf, state, window.dt());
      Operand<TFloat32> change = net.apply(tf, tf.expandDims(state.density(), tf.constant(-1)));
      state =
          state.withDensity(tf.math.add(state.density(), tf.reduceSum(change, tf.constant(-1))));
    }
    Operand<TFloat32> loss =
        tf.math.mean(
            tf.math.squaredDifference(state.density(), window.frame(UNROLLED).density()),
            tf.array(0, 1, 2));
    replica.minimize(
        updates, loss, net.variables(), gradients -> AdamW.of(1e-4).apply(tf, gradients));
  }
}
