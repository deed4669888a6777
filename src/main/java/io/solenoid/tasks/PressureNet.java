package io.solenoid.tasks;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Forces;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSystem;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.ConvNet;
import io.solenoid.train.DataStream;
import io.solenoid.train.Optimizers;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import io.solenoid.train.Window;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Squeeze;
import org.tensorflow.op.core.Variable;
import org.tensorflow.op.image.ResizeBilinear;
import org.tensorflow.op.math.Mean;
import org.tensorflow.types.TFloat32;

/**
 * A network learns the pressure from the divergence, after Tompson et al. 2017. It never sees a
 * solved pressure: its loss is the divergence that its own leaves.
 */
final class PressureNet implements Task {
  private static final int LEVELS = 5;
  private static final int[] ENDS = {3000, 4500, 5000};
  private static final double[] RATES = {2e-3, 5e-4, 1e-4};

  @Override
  public String name() {
    return "pressure-net";
  }

  static DataStream.Builder data(long seed) {
    return DataStream.of(Scene.load("random-plume")).seed(seed).warmUp(4).every(6).runs(32);
  }

  /** The pressure problem of the step that follows a streamed frame. */
  record Problem(Domain domain, PressureSystem system, Operand<TFloat32> rhs) {
    static Problem of(Ops tf, Window<TFloat32> window) {
      Domain domain = window.smoke().domain();
      SmokeState<TFloat32> frame = window.frame(0);
      Value dt = Value.of(1);
      Operand<TFloat32> lift = window.parameter("buoyancy.density.1");
      Value buoyancy =
          Value.of(tf.math.mul(tf.expandDims(lift, tf.constant(-1)), tf.array(0f, 1f)));
      Velocity<TFloat32> u = Advection.MACCORMACK.advect(tf, domain, frame.velocity(), dt);
      u = Forces.buoyancy(tf, domain, u, frame.density(), buoyancy, dt);
      return new Problem(
          domain, domain.pressureSystem(tf), Projection.rightHandSide(tf, domain, u));
    }

    /** The divergence that is left after subtracting this pressure's gradient. */
    Operand<TFloat32> left(Ops tf, Operand<TFloat32> pressure) {
      return tf.math.sub(rhs, system.times(tf, pressure));
    }
  }

  /** A small network on each level of a pyramid. Each refines the pressure of the level below. */
  static final class Pyramid {
    private final Ops tf;
    private final List<ConvNet<TFloat32>> nets = new ArrayList<>();

    Pyramid(Ops tf, long seed) {
      this.tf = tf;
      for (int level = 0; level < LEVELS; level++) {
        int width = level == 0 ? 8 : 16;
        int[] channels =
            level < 2
                ? new int[] {3, width, width, 1}
                : new int[] {3, width, width, width, width, 1};
        nets.add(ConvNet.of(2, channels).seed(seed).build(tf, "level" + level));
      }
    }

    List<Variable<TFloat32>> variables() {
      return nets.stream().flatMap(net -> net.variables().stream()).toList();
    }

    Operand<TFloat32> pressure(Problem problem) {
      Operand<TFloat32> fluid =
          tf.dtypes.cast(tf.math.logicalNot(problem.domain.solid(tf)), TFloat32.class);
      Operand<TFloat32> size = tf.math.sqrt(meanSquares(tf, problem.rhs));
      Operand<TFloat32> unit = refine(0, channel(tf.math.div(problem.rhs, size)), channel(fluid));
      return tf.math.mul(tf.math.mul(tf.squeeze(unit, Squeeze.axis(List.of(3L))), size), fluid);
    }

    private Operand<TFloat32> refine(int level, Operand<TFloat32> rhs, Operand<TFloat32> fluid) {
      Operand<TFloat32> guess = tf.zerosLike(rhs);
      if (level + 1 < LEVELS) {
        // On cells twice as wide, the same pressure has four times the right-hand side.
        Operand<TFloat32> coarse = refine(level + 1, halved(tf, rhs), halved(tf, fluid));
        guess =
            tf.math.mul(
                tf.image.resizeBilinear(
                    coarse,
                    tf.constant(new int[] {64 >> level, 96 >> level}),
                    ResizeBilinear.halfPixelCenters(true)),
                tf.constant(4f));
      }
      Operand<TFloat32> scaled = tf.math.mul(guess, tf.constant(level == 0 ? 0.25f : 0.5f));
      return tf.math.add(
          guess,
          nets.get(level).apply(tf, tf.concat(List.of(rhs, scaled, fluid), tf.constant(-1))));
    }

    private Operand<TFloat32> channel(Operand<TFloat32> field) {
      return tf.expandDims(field, tf.constant(-1));
    }
  }

  private static Operand<TFloat32> halved(Ops tf, Operand<TFloat32> image) {
    return tf.nn.avgPool(image, List.of(1L, 2L, 2L, 1L), List.of(1L, 2L, 2L, 1L), "VALID");
  }

  /** For each batch entry, shaped to broadcast against the field. */
  static Operand<TFloat32> meanSquares(Ops tf, Operand<TFloat32> field) {
    return tf.math.mean(tf.math.square(field), tf.array(1, 2), Mean.keepDims(true));
  }

  /** The relative divergence at several scales: the large ones are those that CG finds hardest. */
  private static Operand<TFloat32> loss(Ops tf, Problem problem, Operand<TFloat32> pressure) {
    Operand<TFloat32> left = tf.expandDims(problem.left(tf, pressure), tf.constant(-1));
    Operand<TFloat32> given = tf.expandDims(problem.rhs, tf.constant(-1));
    List<Operand<TFloat32>> terms = new ArrayList<>();
    for (int level = 0;
        level < LEVELS;
        level++, left = halved(tf, left), given = halved(tf, given)) {
      terms.add(tf.math.sqrt(tf.math.div(meanSquares(tf, left), meanSquares(tf, given))));
    }
    return tf.math.mean(tf.reshape(tf.stack(terms), tf.array(-1)), tf.constant(0));
  }

  @Override
  public double train(Training training) throws IOException {
    try (Workbench bench = new Workbench();
        DataStream data = data(training.seed()).batch(8).passes(3).open()) {
      Window<TFloat32> window = data.window(bench.tf);
      Problem problem = Problem.of(bench.tf, window);
      Pyramid net = new Pyramid(bench.tf, training.seed());
      Operand<TFloat32> loss = loss(bench.tf, problem, net.pressure(problem));
      var gradients = Optimizers.gradients(loss, net.variables());
      List<Op> updates =
          Arrays.stream(RATES).mapToObj(rate -> bench.adam(gradients, rate)).toList();

      Trainer trainer = bench.trainer(training, name()).feeding(window);
      int[] ends = training.ends(IntStream.of(ENDS));
      double last = 0;
      for (int i = 0; i < ends.length; i++) {
        last = trainer.train(ends[i], loss, updates.get(i));
      }
      Weights.save(bench.session, net.variables(), training.folder().resolve(MODEL));
      return last;
    }
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    return PressureScore.of(evaluation);
  }
}
