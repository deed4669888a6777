package io.solenoid.app.tasks;

import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.render.Chart;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.train.Feeds;
import io.solenoid.train.Lbfgs;
import io.solenoid.train.Rollout;
import io.solenoid.train.Weights;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

/**
 * Recovers a disc's mass and a fluid's viscosity from the path on which the disc sinks. The first
 * acceleration tells the mass, and the later speed the viscosity. There is no network, so
 * evaluating it means solving for an unseen pair.
 */
final class BodyIdentify implements Task {
  private static final Grid GRID = Grid.of(48, 64).withSize(0.75, 1);
  private static final double DT = 0.006;
  private static final int STEPS = 80;

  /** A training step is one round of L-BFGS, of so many iterations. */
  private static final int ITERATIONS = 15;

  private static final int ROUNDS = 2;

  /** The logarithms of the mass ratio's excess over 1, and of the viscosity, at the start. */
  private static final double[] GUESS = {Math.log(0.5), Math.log(0.002)};

  @Override
  public String name() {
    return "body-identify";
  }

  @Override
  public boolean hasModel() {
    return false;
  }

  private static Smoke smoke(Value massRatio, Value viscosity) {
    return Smoke.on(GRID)
        .advection(Advection.CENTRAL)
        .viscosity(viscosity)
        .gravity(Value.of(0, -6))
        .obstacle(Obstacle.of(Sphere.at(0.3, 0.85).radius(0.08)).free(FreeBody.of(massRatio)))
        .build();
  }

  /** The disc's centre after each step: {@code [steps, 2]}. */
  private static FieldArray path(double massRatio, double viscosity) {
    try (Simulation simulation =
        Simulation.start(smoke(Value.of(massRatio), Value.of(viscosity)))) {
      List<FieldArray> centres = new ArrayList<>();
      for (int step = 0; step < STEPS; step++) {
        simulation.step(DT);
        centres.add(simulation.get("body_centers").reshape(2));
      }
      return FieldArray.stack(centres);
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
    SplittableRandom random = new SplittableRandom(training.seed());
    double[] truth = {random.nextDouble(1.3, 2), random.nextDouble(0.003, 0.005)};
    FieldArray observed = path(truth[0], truth[1]);
    try (Workbench bench = new Workbench();
        Feeds none = new Feeds()) {
      Ops tf = bench.tf;
      Variable<TFloat64> unknowns =
          tf.withName("unknowns").variable(tf.withInitScope().constant(GUESS));
      IntFunction<Operand<TFloat64>> value =
          i -> tf.math.exp(tf.gather(tf.identity(unknowns), tf.constant(i), tf.constant(0)));
      Smoke smoke =
          smoke(Value.of(tf.math.add(value.apply(0), tf.constant(1.0))), Value.of(value.apply(1)));
      Operand<TFloat32> places = observed.toOperand(tf);
      Rollout rollout =
          Rollout.of(tf, smoke.start(tf, 1), (state, index) -> smoke.step(tf, state, DT))
              .stepLoss(
                  (state, index) ->
                      tf.math.mul(
                          tf.math.squaredDifference(
                              state.bodies().centers(), tf.gather(places, index, tf.constant(0))),
                          tf.constant(1e3f)))
              .block(1)
              .build();
      Map<String, Double> figures = new LinkedHashMap<>();
      double[] first = estimate(bench, unknowns);
      Lbfgs solver = Lbfgs.of(bench.session, rollout, STEPS);
      bench
          .trainer(training, name())
          .checkpointEvery(1)
          .train(
              training.ends(IntStream.of(ROUNDS))[0],
              feeds -> Collections.min(solver.minimize(ITERATIONS, feeds)));
      Weights.save(bench.session, List.of(unknowns), training.folder().resolve(MODEL));
      double[] found = estimate(bench, unknowns);
      figures.put("error", error(found, truth));
      figures.put("baseline_error", error(first, truth));
      figures.put("loss", rollout.loss(bench.session, STEPS, none));
      figures.put("mass_ratio", found[0]);
      figures.put("true_mass_ratio", truth[0]);
      figures.put("viscosity", found[1]);
      figures.put("true_viscosity", truth[1]);
      Chart chart =
          new Chart(
              "The height of a sinking disc",
              new Chart.Scale("time", false),
              new Chart.Scale("height", false));
      chart.add("first guess", 1, heights(path(first[0], first[1]), 1));
      chart.add("recovered", 0, heights(path(found[0], found[1]), 1));
      chart.addMarks("observed", 6, heights(observed, 5));
      AtomicFile.write(training.folder().resolve("path.svg"), chart.toSvg());
      return figures;
    }
  }

  private static double[] estimate(Workbench bench, Variable<TFloat64> unknowns) {
    FieldArray logarithms = FieldArray.fetch(bench.session, unknowns);
    return new double[] {1 + Math.exp(logarithms.get(0)), Math.exp(logarithms.get(1))};
  }

  /** The larger of the two relative errors. */
  private static double error(double[] found, double[] truth) {
    return Math.max(Math.abs(found[0] / truth[0] - 1), Math.abs(found[1] / truth[1] - 1));
  }

  private static List<Chart.Point> heights(FieldArray path, int every) {
    return IntStream.iterate(every - 1, step -> step < STEPS, step -> step + every)
        .mapToObj(step -> new Chart.Point((step + 1) * DT, path.get(step, 1)))
        .toList();
  }
}
