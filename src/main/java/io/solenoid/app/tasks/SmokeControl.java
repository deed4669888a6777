package io.solenoid.app.tasks;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.render.Sheet;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Resampling;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;

/**
 * Finds the initial velocity that carries a disc of smoke into a given shape. There is no network:
 * the velocity itself is trained, for one shape. So evaluating it means solving an unseen shape.
 */
final class SmokeControl implements Task {
  private static final Grid GRID = Grid.of(64, 48);
  private static final int STEPS = 64;
  private static final double RADIUS = 10;

  @Override
  public String name() {
    return "smoke-control";
  }

  @Override
  public boolean hasModel() {
    return false;
  }

  /** The graph for one seed's shape. */
  private static final class Control {
    final List<Variable<TFloat32>> variables = new ArrayList<>();
    final Operand<TFloat32> target;
    final SmokeState<TFloat32> start;
    final Rollout rollout;

    Control(Workbench bench, long seed) {
      Ops tf = bench.tf;
      Smoke smoke = Smoke.on(GRID).build();
      target = shape(tf, new SplittableRandom(seed));
      // A coarse field moves the smoke as a whole, and finer ones shape it.
      Velocity<TFloat32> sum =
          field(tf, 16).plus(field(tf, 8)).plus(field(tf, 4)).plus(field(tf, 2));
      start =
          smoke
              .start(tf, 1)
              .withDensity(blob(tf, 32, 24, angle -> RADIUS))
              .withVelocity(Projection.project(tf, smoke.domain(), sum).velocity());
      rollout =
          Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, 1))
              .loss(end -> Workbench.meanSquare(tf, tf.math.sub(end.density(), target)))
              .build();
    }

    /** A trainable velocity on cells so many times wider, interpolated to the grid. */
    private Velocity<TFloat32> field(Ops tf, int width) {
      Grid coarse = Grid.of(GRID.cells(0) / width, GRID.cells(1) / width);
      List<Operand<TFloat32>> components = new ArrayList<>();
      for (int axis = 0; axis < 2; axis++) {
        long[] shape = coarse.faceShape(axis);
        Operand<TFloat32> zeros =
            tf.withInitScope().constant(new float[1][(int) shape[0]][(int) shape[1]]);
        variables.add(tf.withName(Velocity.name(axis) + width).variable(zeros));
        components.add(variables.get(variables.size() - 1));
      }
      return Resampling.resample(tf, Domain.of(coarse), Velocity.of(components), GRID);
    }
  }

  /** Three to five lobes, with the disc's area, a little to one side of it. */
  private static Operand<TFloat32> shape(Ops tf, SplittableRandom random) {
    int lobes = random.nextInt(3, 6);
    double depth = random.nextDouble(0.3, 0.45);
    double turn = random.nextDouble(2 * Math.PI);
    double away = random.nextDouble(2 * Math.PI);
    double radius = RADIUS / Math.sqrt(1 + depth * depth / 2);
    return blob(
        tf,
        32 + 7 * Math.cos(away),
        24 + 4 * Math.sin(away),
        angle -> radius * (1 + depth * Math.cos(lobes * angle + turn)));
  }

  /** 1 within an outline round a point, with an edge about three cells wide. */
  private static Operand<TFloat32> blob(
      Ops tf, double centreX, double centreY, DoubleUnaryOperator outline) {
    float[][][] cells = new float[1][GRID.cells(1)][GRID.cells(0)];
    for (int j = 0; j < GRID.cells(1); j++) {
      for (int i = 0; i < GRID.cells(0); i++) {
        double x = i + 0.5 - centreX;
        double y = j + 0.5 - centreY;
        cells[0][j][i] =
            (float)
                (0.5
                    - 0.5
                        * Math.tanh(
                            (Math.hypot(x, y) - outline.applyAsDouble(Math.atan2(y, x))) / 1.5));
      }
    }
    return tf.constant(cells);
  }

  @Override
  public double train(Training training) throws IOException {
    return solve(training).getOrDefault("error", Double.NaN);
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    return solve(evaluation.afresh());
  }

  private Map<String, Double> solve(Training training) throws IOException {
    try (Workbench bench = new Workbench();
        Feeds none = new Feeds()) {
      Control control = new Control(bench, training.seed());
      List<Op> updates =
          List.of(
              bench.adam(control.rollout.gradients(), 3e-3),
              bench.adam(control.rollout.gradients(), 5e-4));
      Map<String, Double> figures = new LinkedHashMap<>();
      double atRest = control.rollout.loss(bench.session, STEPS, none);

      Trainer trainer = bench.trainer(training, name());
      int[] ends = training.ends(IntStream.of(200, 300));
      for (int i = 0; i < ends.length; i++) {
        trainer.train(ends[i], control.rollout, STEPS, updates.get(i));
      }
      Weights.save(bench.session, control.variables, training.folder().resolve(MODEL));

      figures.put("error", control.rollout.loss(bench.session, STEPS, none));
      figures.put("baseline_error", atRest);
      AtomicFile.write(training.folder().resolve("smoke.svg"), draw(bench, control, none).toSvg());
      return figures;
    }
  }

  private static Sheet draw(Workbench bench, Control control, Feeds none) {
    Sheet sheet = new Sheet(3);
    FieldArray clear = FieldArray.of(new float[(int) GRID.cellCount()], GRID.cellShape());
    sheet.add(
        "Smoke at the start",
        FieldArray.fetch(bench.session, control.start.density()).entry(0),
        clear,
        1);
    control.rollout.play(
        bench.session,
        STEPS,
        none,
        (fields, step) -> {
          if (step % 16 == 0) {
            sheet.add(
                "Step " + step, Objects.requireNonNull(fields.get("density")).entry(0), clear, 1);
          }
        });
    sheet.add(
        "The given shape", FieldArray.fetch(bench.session, control.target).entry(0), clear, 1);
    return sheet;
  }
}
