package io.solenoid.app.tasks;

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
import io.solenoid.train.Replica;
import io.solenoid.train.Window;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Squeeze;
import org.tensorflow.op.core.Variable;
import org.tensorflow.op.image.ResizeBilinear;
import org.tensorflow.op.math.Mean;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TInt32;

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
    return DataStream.of(Scene.load("random-plume")).seed(seed).warmUp(4).every(6).runsPerRound(32);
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

  /**
   * A small network on each level of a pyramid. Each refines the pressure of the level below; the
   * finest sees the divergence that this leaves.
   */
  static final class Pyramid {
    private final Ops tf;
    private final List<ConvNet<TFloat32>> nets = new ArrayList<>();

    Pyramid(Ops tf, long seed) {
      this.tf = tf;
      for (int level = 0; level < LEVELS; level++) {
        int[] channels = level == 0 ? new int[] {2, 8, 8, 1} : new int[] {3, 16, 16, 16, 1};
        nets.add(ConvNet.of(2, channels).seed(seed).build(tf, "level" + level));
      }
    }

    List<Variable<TFloat32>> variables() {
      return nets.stream().flatMap(net -> net.variables().stream()).toList();
    }

    /** The networks work on a divergence of size 1. */
    Operand<TFloat32> pressure(Problem problem) {
      Operand<TFloat32> fluid =
          image(tf, tf.dtypes.cast(tf.math.logicalNot(problem.domain.solid(tf)), TFloat32.class));
      Operand<TFloat32> size = tf.math.sqrt(meanSquares(tf, problem.rhs));
      Operand<TFloat32> rough =
          tf.math.mul(field(fromBelow(0, image(tf, tf.math.div(problem.rhs, size)), fluid)), size);
      Operand<TFloat32> left = image(tf, tf.math.div(problem.left(tf, rough), size));
      return tf.math.add(rough, tf.math.mul(field(apply(0, List.of(left, fluid))), size));
    }

    /** On cells twice as wide, a right-hand side gives a quarter of the pressure. */
    private Operand<TFloat32> fromBelow(int level, Operand<TFloat32> rhs, Operand<TFloat32> fluid) {
      Operand<TFloat32> coarseRhs = halved(tf, rhs);
      Operand<TFloat32> coarseFluid = halved(tf, fluid);
      Operand<TFloat32> guess =
          level + 2 < LEVELS
              ? fromBelow(level + 1, coarseRhs, coarseFluid)
              : tf.zerosLike(coarseRhs);
      Operand<TFloat32> coarse =
          tf.math.add(guess, apply(level + 1, List.of(coarseRhs, guess, coarseFluid)));
      Operand<TInt32> shape = tf.array((int) rhs.shape().get(1), (int) rhs.shape().get(2));
      return tf.math.mul(
          tf.image.resizeBilinear(coarse, shape, ResizeBilinear.halfPixelCenters(true)),
          tf.constant(4f));
    }

    private Operand<TFloat32> apply(int level, List<Operand<TFloat32>> channels) {
      return nets.get(level).apply(tf, tf.concat(channels, tf.constant(-1)));
    }

    private Operand<TFloat32> field(Operand<TFloat32> image) {
      return tf.squeeze(image, Squeeze.axis(List.of(3L)));
    }
  }

  private static Operand<TFloat32> image(Ops tf, Operand<TFloat32> field) {
    return tf.expandDims(field, tf.constant(-1));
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
    Operand<TFloat32> left = image(tf, problem.left(tf, pressure));
    Operand<TFloat32> given = image(tf, problem.rhs);
    List<Operand<TFloat32>> terms = new ArrayList<>();
    for (int level = 0;
        level < LEVELS;
        level++, left = halved(tf, left), given = halved(tf, given)) {
      terms.add(tf.math.sqrt(tf.math.div(meanSquares(tf, left), meanSquares(tf, given))));
    }
    return tf.math.mean(tf.reshape(tf.stack(terms), tf.array(-1)), tf.constant(0));
  }

  @Override
  public boolean hasBatches() {
    return true;
  }

  @Override
  public double train(Training training) throws IOException {
    long seed = training.seed();
    int[] ends = training.ends(IntStream.of(ENDS));
    return training.run(name(), 100, replica -> build(replica, seed, ends));
  }

  private static void build(Replica replica, long seed, int[] ends) {
    Ops tf = replica.tf();
    Problem problem = Problem.of(tf, replica.window(data(seed).batch(8).passes(3).balanced()));
    Pyramid net = new Pyramid(tf, seed);
    Operand<TFloat32> loss = loss(tf, problem, net.pressure(problem));
    for (int i = 0; i < ends.length; i++) {
      int phase = i;
      replica.minimize(
          ends[i],
          loss,
          net.variables(),
          gradients -> Workbench.adam(tf, phase, gradients, RATES[phase]));
    }
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    return PressureScore.of(evaluation);
  }
}
