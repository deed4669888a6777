package io.solenoid.app.tasks;

import io.solenoid.geometry.Airfoil;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Formula;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.render.Chart;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.Rollout;
import io.solenoid.train.Weights;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

/**
 * Finds the gait that takes a fish farthest in a fixed time, at a fixed effort. A gait is a
 * travelling wave under a quadratic envelope. The units are the fish's length and the time of one
 * beat. There is no network, so evaluating it means solving for an unseen viscosity.
 */
final class SwimmerGait implements Task {
  /**
   * The cells along the fish in training; the score comes from twice as many. With 16 the body is
   * under 3 cells thick, and leaks.
   */
  private static final int CELLS = 24;

  private static final int BEATS = 2;
  private static final int UPDATES = 16;
  private static final double RATE = 0.12;

  /** Where the head starts. The fish swims toward x = 0. */
  private static final double HEAD = 1.5;

  /** The root mean square of the envelope along the body, which fixes that of the velocity. */
  private static final double AMPLITUDE = 0.06;

  /**
   * The first gait: the envelope's coefficients of the orthonormal Legendre polynomials, and the
   * waves in a length. This envelope is the square of the distance from the head.
   */
  private static final double[] GUESS = {Math.sqrt(5) / 3, Math.sqrt(15) / 6, 1.0 / 6, 1};

  @Override
  public String name() {
    return "swimmer-gait";
  }

  @Override
  public boolean hasModel() {
    return false;
  }

  /** The sideways displacement of the body, which grows smoothly in the first beat. */
  private static Operand<TFloat64> wave(Formula.Inputs at, IntFunction<Value> gait) {
    Ops tf = at.tf();
    Operand<TFloat64> along = tf.math.sub(at.x(), tf.constant(HEAD));
    Operand<TFloat64> centred = tf.math.sub(along, tf.constant(0.5));
    List<Operand<TFloat64>> legendre =
        List.of(
            tf.constant(1.0),
            tf.math.mul(tf.constant(Math.sqrt(12)), centred),
            tf.math.mul(
                tf.constant(Math.sqrt(180)),
                tf.math.sub(tf.math.square(centred), tf.constant(1.0 / 12))));
    Operand<TFloat64> envelope = tf.constant(0.0);
    Operand<TFloat64> meanSquare = tf.constant(0.0);
    for (int i = 0; i < legendre.size(); i++) {
      Operand<TFloat64> coefficient = at.number(gait.apply(i));
      envelope = tf.math.add(envelope, tf.math.mul(coefficient, legendre.get(i)));
      meanSquare = tf.math.add(meanSquare, tf.math.square(coefficient));
    }
    Operand<TFloat64> ramp = tf.math.tanh(tf.math.mul(tf.constant(4.0), tf.math.square(at.time())));
    Operand<TFloat64> scale =
        tf.math.div(tf.math.mul(tf.constant(AMPLITUDE), ramp), tf.math.sqrt(meanSquare));
    Operand<TFloat64> phase = tf.math.sub(tf.math.mul(at.number(gait.apply(3)), along), at.time());
    return tf.math.mul(
        tf.math.mul(scale, envelope), tf.math.sin(tf.math.mul(tf.constant(2 * Math.PI), phase)));
  }

  private static Smoke smoke(int cells, double viscosity, IntFunction<Value> gait) {
    return Smoke.on(Grid.of(3 * cells, 3 * cells / 2).withSize(3, 1.5))
        .advection(Advection.CENTRAL)
        .viscosity(viscosity)
        .boundaries(Boundaries.all(Boundary.periodic()))
        .obstacle(
            Obstacle.of(Airfoil.naca("0018").pivot(0).at(Value.of(HEAD, 0.75)))
                .withDeformation(
                    Value.vector(Value.ZERO, Value.ofPlaceAndTime(at -> wave(at, gait))))
                .free(FreeBody.of(Value.of(1))))
        .build();
  }

  /** The steps of a beat, in each of which the body moves by less than a cell. */
  private static int stepsInBeat(int cells) {
    return 3 * cells / 2;
  }

  /** How far the centre of mass has come forward, at the start and after each step. */
  private static List<Chart.Point> swim(int cells, double viscosity, double[] gait) {
    try (Simulation simulation =
        Simulation.start(smoke(cells, viscosity, i -> Value.of(gait[i])))) {
      double start = simulation.get("body_centers").get(0, 0, 0);
      List<Chart.Point> path = new ArrayList<>(List.of(new Chart.Point(0, 0)));
      for (int step = 0; step < BEATS * stepsInBeat(cells); step++) {
        simulation.step(1.0 / stepsInBeat(cells));
        path.add(
            new Chart.Point(
                simulation.time(), start - simulation.get("body_centers").get(0, 0, 0)));
      }
      return path;
    }
  }

  private static double viscosity(Training training) {
    return new SplittableRandom(training.seed()).nextDouble(0.002, 0.004);
  }

  @Override
  public double train(Training training) throws IOException {
    return solve(training).loss();
  }

  private record Solution(FieldArray gait, double loss) {}

  private Solution solve(Training training) throws IOException {
    try (Workbench bench = new Workbench()) {
      Ops tf = bench.tf;
      Variable<TFloat64> gait = tf.withName("gait").variable(tf.withInitScope().constant(GUESS));
      List<Value> numbers =
          IntStream.range(0, GUESS.length)
              .mapToObj(i -> Value.of(tf.gather(tf.identity(gait), tf.constant(i), tf.constant(0))))
              .toList();
      Smoke smoke = smoke(CELLS, viscosity(training), numbers::get);
      SmokeState<TFloat32> start = smoke.start(tf, 1);
      Rollout rollout =
          Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, 1.0 / stepsInBeat(CELLS)))
              .loss(end -> pace(tf, start, end))
              .block(1)
              .build();
      Op update = bench.adam(rollout.gradients(), RATE);
      double loss =
          bench
              .trainer(training, name())
              .checkpointEvery(1)
              .train(
                  training.ends(IntStream.of(UPDATES))[0],
                  rollout,
                  BEATS * stepsInBeat(CELLS),
                  update);
      Weights.save(bench.session, List.of(gait), training.folder().resolve(MODEL));
      return new Solution(FieldArray.fetch(bench.session, gait), loss);
    }
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    Training training = evaluation.afresh();
    double viscosity = viscosity(training);
    double[] found = solve(training).gait().toDoubles();
    List<Chart.Point> first = swim(2 * CELLS, viscosity, GUESS);
    List<Chart.Point> trained = swim(2 * CELLS, viscosity, found);
    List<Chart.Point> coarse = swim(CELLS, viscosity, found);
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("error", pace(trained));
    figures.put("baseline_error", pace(first));
    figures.put("training_grid_error", pace(coarse));
    figures.put("viscosity", viscosity);
    figures.put("wavelength", 1 / found[3]);
    figures.put("head_amplitude", envelope(found, -0.5));
    figures.put("middle_amplitude", envelope(found, 0));
    figures.put("tail_amplitude", envelope(found, 0.5));
    Chart chart =
        new Chart(
            "How far a fish swims at a fixed effort",
            new Chart.Scale("beats", false),
            new Chart.Scale("body lengths", false));
    chart.add("first gait", 1, first);
    chart.add("trained gait", 0, trained);
    chart.add("the same on the training grid", 6, coarse);
    AtomicFile.write(training.folder().resolve("distance.svg"), chart.toSvg());
    return figures;
  }

  /** A gait's envelope at this distance behind the middle of the body. */
  private static double envelope(double[] gait, double centred) {
    return AMPLITUDE
        * (gait[0]
            + gait[1] * Math.sqrt(12) * centred
            + gait[2] * Math.sqrt(180) * (centred * centred - 1.0 / 12))
        / Math.sqrt(gait[0] * gait[0] + gait[1] * gait[1] + gait[2] * gait[2]);
  }

  /** The beats for each body length between two states. */
  private static Operand<TFloat32> pace(
      Ops tf, SmokeState<TFloat32> start, SmokeState<TFloat32> end) {
    Operand<TFloat32> way = tf.math.sub(start.bodies().centers(), end.bodies().centers());
    return tf.math.div(tf.constant((float) BEATS), tf.gather(way, tf.constant(0), tf.constant(2)));
  }

  /** The beats for each body length, which are infinite for a fish that does not get ahead. */
  private static double pace(List<Chart.Point> path) {
    return BEATS / Math.max(0, path.get(path.size() - 1).y());
  }
}
