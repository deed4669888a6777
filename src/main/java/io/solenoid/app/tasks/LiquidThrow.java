package io.solenoid.app.tasks;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.render.Sheet;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.LiquidState;
import io.solenoid.liquid.Transfer;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;

/**
 * Finds the velocity that lands a blob of a thick liquid in a cup. There is no network: the
 * velocity itself is trained, for one place of the cup. So evaluating it means solving for an
 * unseen place.
 */
final class LiquidThrow implements Task {
  private static final Grid GRID = Grid.of(64, 48).withSize(2, 1.5);
  private static final double DT = 0.01;

  /**
   * The steps until the blob should be in the cup's mouth, until the loss ends, and until all is
   * still.
   */
  private static final int FLIGHT = 70;

  private static final int TRAINED = 80;
  private static final int SETTLED = 200;

  /** The cup's hollow: half its width, and its depth. */
  private static final double HALF_WIDTH = 0.16;

  private static final double DEPTH = 0.42;
  private static final double WALL = 0.0625;

  @Override
  public String name() {
    return "liquid-throw";
  }

  @Override
  public boolean hasModel() {
    return false;
  }

  /** The graph for one seed's cup. */
  private static final class Throw {
    final double x;
    final double rim;
    final Liquid liquid;
    final Variable<TFloat32> velocity;
    final Rollout rollout;

    Throw(Ops tf, long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      x = random.nextDouble(1.2, 1.7);
      rim = random.nextDouble(0.5, 0.8);
      Region cup =
          Box.between(Value.of(x - HALF_WIDTH - WALL, -0.2), Value.of(x + HALF_WIDTH + WALL, rim))
              .difference(
                  Box.between(Value.of(x - HALF_WIDTH, rim - DEPTH), Value.of(x + HALF_WIDTH, 2)));
      velocity =
          tf.withName("velocity").variable(tf.withInitScope().constant(new float[] {0, 3.5f}));
      liquid =
          Liquid.on(GRID)
              .transfer(Transfer.apic())
              .viscosity(Value.of(0.002))
              .obstacle(cup)
              .liquid(Sphere.at(0.25, 0.4).radius(0.1), Value.of(velocity))
              .build();
      // A blob that lies against the cup's wall has no gradient that lifts it over. So the flight
      // is
      // aimed, from a first guess straight up that touches nothing.
      rollout =
          Rollout.of(tf, liquid.start(tf, 1), (state, index) -> liquid.step(tf, state, DT))
              .stepLoss(
                  (state, index) ->
                      tf.math.mul(
                          miss(tf, state),
                          tf.dtypes.cast(
                              tf.math.equal(index, tf.constant(FLIGHT - 1)), TFloat32.class)))
              .loss(end -> outside(tf, end))
              .build();
    }

    /** The square of the distance from the liquid's centre to the middle of the cup's mouth. */
    private Operand<TFloat32> miss(Ops tf, LiquidState<TFloat32> state) {
      return tf.math.squaredDifference(
          state.particles().center(tf), tf.constant(new float[] {(float) x, (float) rim}));
    }

    /** The mean square of how far the particles end above the rim. */
    private Operand<TFloat32> outside(Ops tf, LiquidState<TFloat32> state) {
      Operand<TFloat32> heights =
          tf.gather(state.particles().positions(), tf.constant(1), tf.constant(1));
      return tf.math.mean(
          tf.math.square(tf.nn.relu(tf.math.sub(heights, tf.constant((float) rim)))),
          tf.constant(1));
    }

    /** The share of the particles outside the cup's hollow. */
    double spilled(FieldArray positions) {
      int count = (int) positions.shape()[2];
      return IntStream.range(0, count)
              .filter(
                  i ->
                      Math.abs(positions.get(0, 0, i) - x) > HALF_WIDTH
                          || positions.get(0, 1, i) > rim)
              .count()
          / (double) count;
    }
  }

  @Override
  public double train(Training training) throws IOException {
    return solve(training).getOrDefault("loss", Double.NaN);
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    return solve(evaluation.afresh());
  }

  private Map<String, Double> solve(Training training) throws IOException {
    try (Workbench bench = new Workbench();
        Feeds none = new Feeds()) {
      Throw toss = new Throw(bench.tf, training.seed());
      List<Op> updates =
          List.of(
              bench.adam(toss.rollout.gradients(), 0.1),
              bench.adam(toss.rollout.gradients(), 0.01));
      Sheet sheet = new Sheet(2);
      double before = play(bench, toss, none, sheet, "The first guess");
      Trainer trainer = bench.trainer(training, name());
      int[] ends = training.ends(IntStream.of(60, 80));
      for (int i = 0; i < ends.length; i++) {
        trainer.train(ends[i], toss.rollout, TRAINED, updates.get(i));
      }
      Weights.save(bench.session, List.of(toss.velocity), training.folder().resolve(MODEL));
      Map<String, Double> figures = new LinkedHashMap<>();
      figures.put("error", play(bench, toss, none, sheet, "The trained throw"));
      figures.put("baseline_error", before);
      figures.put("loss", toss.rollout.loss(bench.session, TRAINED, none));
      FieldArray velocity = FieldArray.fetch(bench.session, toss.velocity);
      figures.put("velocity_x", velocity.get(0));
      figures.put("velocity_y", velocity.get(1));
      AtomicFile.write(training.folder().resolve("throw.svg"), sheet.toSvg());
      return figures;
    }
  }

  /**
   * Draws the flight in red and where the liquid ends in blue. Returns the share that is spilled.
   */
  private static double play(Workbench bench, Throw toss, Feeds none, Sheet sheet, String label) {
    double[] picture = new double[(int) GRID.cellCount()];
    double[] spilled = new double[1];
    toss.rollout.play(
        bench.session,
        SETTLED,
        none,
        (fields, step) -> {
          double[] fill = Objects.requireNonNull(fields.get("fill")).toDoubles();
          if (step == SETTLED) {
            Arrays.setAll(picture, i -> fill[i] > 0.1 ? -fill[i] : picture[i]);
            spilled[0] = toss.spilled(Objects.requireNonNull(fields.get("positions")));
          } else if (step % 14 == 1 && step < FLIGHT) {
            Arrays.setAll(picture, i -> Math.max(picture[i], fill[i] / 2));
          }
        });
    sheet.add(
        label,
        FieldArray.of(picture, GRID.cellShape()),
        FieldArray.fetch(bench.session, toss.liquid.domain().solid(bench.tf)).entry(0),
        1.2);
    return spilled[0];
  }
}
