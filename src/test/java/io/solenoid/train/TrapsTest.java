package io.solenoid.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.app.Host;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Source;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeBuilder;
import io.solenoid.smoke.SmokeState;
import io.solenoid.testing.Subprocess;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tensorflow.EagerSession;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.framework.optimizers.Adam;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.nn.Conv2d;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;

/** What a new user may try, and what then happens. */
class TrapsTest {
  private static final Smoke STILL =
      Smoke.on(Grid.of(8, 6)).boundaries(Boundaries.all(Boundary.periodic())).build();

  private final Graph graph = new Graph();
  private final Session session = new Session(graph);
  private final Ops tf = Ops.create(graph);
  private final Feeds none = new Feeds();

  @org.junit.jupiter.api.AfterEach
  void close() {
    session.close();
    graph.close();
  }

  private static String warningsOf(Runnable work) {
    PrintStream usual = System.err;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
    try {
      work.run();
    } finally {
      System.setErr(usual);
    }
    return said.toString(StandardCharsets.UTF_8);
  }

  private static SmokeBuilder channel() {
    return Smoke.on(Grid.of(16, 8)).boundaries(Boundaries.channel(1));
  }

  private Operand<TFloat32> energyAfterAStep(Smoke smoke, int batch) {
    return Calculus.kineticEnergy(
        tf, smoke.domain(), smoke.step(tf, smoke.start(tf, batch), 0.1).velocity());
  }

  private Trainer trainer(Path folder) {
    return new Trainer(session, folder).progressTo(new PrintWriter(Writer.nullWriter()));
  }

  @Test
  void aVariableWithoutAGradientIsNamed(@TempDir Path folder) {
    var radius = tf.withName("radius").variable(tf.constant(2f));
    Smoke smoke = channel().obstacle(Sphere.at(5, 4).radius(Value.of(radius))).build();
    var loss = energyAfterAStep(smoke, 1);
    Op plain = new Adam(graph).minimize(loss);
    session.initialize();
    List<Runnable> ways =
        List.of(
            () ->
                assertThat(
                        FieldArray.fetch(
                                session,
                                Optimizers.gradients(loss, List.of(radius)).get(0).getGradient())
                            .get())
                    .isZero(),
            () ->
                Rollout.of(tf, smoke.start(tf, 1), (state, index) -> smoke.step(tf, state, 1))
                    .loss(SmokeState::pressure)
                    .block(1)
                    .build()
                    .gradients(),
            () ->
                org.junit.jupiter.api.Assertions.assertDoesNotThrow(
                    () -> trainer(folder).train(1, loss, plain)));
    ways.forEach(
        way -> assertThat(warningsOf(way)).contains("no gradient to radius", "needs the central"));
  }

  @Test
  void aTrainerRefusesTheWrongGradientOfMinimize(@TempDir Path folder) {
    var kernel = tf.variable(tf.fill(tf.array(3, 3, 1, 1), tf.constant(1f)));
    var loss =
        tf.nn.l2Loss(
            tf.nn.conv2d(
                tf.fill(tf.array(1, 8, 8, 1), tf.constant(1f)),
                kernel,
                List.of(1L, 1L, 1L, 1L),
                "SAME",
                Conv2d.dilations(List.of(1L, 2L, 2L, 1L))));
    Op update = new Adam(graph).minimize(loss);
    assertThatThrownBy(() -> trainer(folder).train(1, loss, update))
        .hasMessageContaining("a dilated convolution");
  }

  @Test
  void aCheckpointWithoutMomentsForAnUnreachedVariableResumes(@TempDir Path folder)
      throws IOException {
    for (int steps : new int[] {2, 4}) {
      try (Graph own = new Graph();
          Session running = new Session(own)) {
        Ops in = Ops.create(own);
        var x = in.withName("x").variable(in.constant(1f));
        var y = in.withName("y").variable(in.constant(1f));
        var loss = in.math.mul(x, in.stopGradient(y));
        Adam adam = new Adam(own, 0.1f);
        Op update =
            steps == 2
                ? adam.minimize(loss)
                : adam.applyGradients(Optimizers.gradients(loss, List.of(x, y)), "update");
        new Trainer(running, folder)
            .progressTo(new PrintWriter(Writer.nullWriter()))
            .train(steps, loss, update);
        assertThat(FieldArray.fetch(running, x).get()).isCloseTo(1 - 0.1 * steps, within(0.1));
      }
    }
  }

  @Test
  void aRolloutRefusesRandomOpsAndNewVariablesInItsStep() {
    var gain = tf.variable(tf.constant(1f));
    Function<Function<Operand<TInt32>, Operand<TFloat32>>, Rollout> adding =
        term ->
            Rollout.of(
                    tf,
                    STILL.start(tf, 1),
                    (state, index) ->
                        state.withDensity(
                            tf.math.add(state.density(), tf.math.mul(gain, term.apply(index)))))
                .loss(SmokeState::density)
                .build();
    Rollout noisy =
        adding.apply(index -> tf.random.randomStandardNormal(tf.array(1, 6, 8), TFloat32.class));
    assertThatThrownBy(noisy::gradients)
        .hasMessageContainingAll("RandomStandardNormal", "statelessRandomNormal");
    assertThatThrownBy(() -> adding.apply(index -> tf.withName("layer").variable(tf.constant(1f))))
        .hasMessageContainingAll("creates the variable layer", "before the rollout");

    Rollout seeded =
        adding.apply(
            index ->
                tf.random.statelessRandomNormal(
                    tf.array(1, 6, 8), tf.stack(List.of(tf.constant(7), index))));
    session.initialize();
    assertThat(noisy.loss(session, 3, none)).isNotZero();
    try (Rollout.Pass pass = seeded.run(session, 11, none);
        Result gradient = pass.runner().fetch(seeded.gradient(gain)).run()) {
      // The loss is linear in the gain.
      assertThat((double) ((TFloat32) gradient.get(0)).getFloat())
          .isCloseTo(pass.loss(), within(1e-4));
    }
    assertThatThrownBy(() -> FieldArray.fetch(session, seeded.gradient(gain)))
        .hasMessageContaining("Trainer_or_Pass.runner");
    assertThat(
            warningsOf(
                () ->
                    Rollout.of(
                            tf,
                            STILL.start(tf, 1),
                            (state, index) -> STILL.step(tf, state, Value.of(gain)))
                        .block(1)
                        .build()
                        .gradients()))
        .contains("has no loss");
  }

  private record Loop(
      SmokeState<TFloat64> fluid, Operand<TFloat64> spin, List<Operand<TInt32>> counts) {}

  @Test
  void aRolloutCarriesARecordAndShowsItsControlsToTheLoss() {
    Smoke smoke =
        channel()
            .advection(Advection.CENTRAL)
            .viscosity(0.1)
            .solver(PressureSolver.multigrid().withTolerance(1e-12))
            .obstacle(Obstacle.of(Sphere.at(5, 4.2).radius(2)).withSpin(Value.control("spin", 0)))
            .build();
    var gain = tf.variable(tf.constant(0.01));
    Loop start =
        new Loop(smoke.start(tf, 1, TFloat64.class), tf.array(0.1), List.of(tf.constant(0)));
    UnaryOperator<Loop> step =
        loop -> {
          var spin =
              tf.math.add(
                  tf.math.sin(loop.spin),
                  tf.math.mul(
                      gain,
                      tf.math.tanh(
                          Calculus.kineticEnergy(tf, smoke.domain(), loop.fluid.velocity()))));
          return new Loop(
              smoke.step(tf, loop.fluid, Value.of(0.2), Map.of("spin", Value.of(spin))),
              spin,
              List.of(tf.math.add(loop.counts.get(0), tf.constant(1))));
        };
    Function<Loop, Operand<TFloat64>> cost =
        loop ->
            tf.math.add(
                tf.nn.l2Loss(smoke.loads(tf, loop.fluid).get(0).force()),
                tf.math.mul(
                    tf.nn.l2Loss(loop.spin), tf.dtypes.cast(loop.counts.get(0), TFloat64.class)));
    Rollout rollout =
        Rollout.of(tf, start, (loop, index) -> step.apply(loop))
            .stepLoss((loop, index) -> cost.apply(loop))
            .block(2)
            .build();
    Operand<TFloat64> unrolled =
        tf.math.addN(Stream.iterate(start, step).skip(1).limit(5).map(cost).toList());
    session.initialize();
    double loss = FieldArray.fetch(session, unrolled).get();
    double expected =
        FieldArray.fetch(
                session, Optimizers.gradients(unrolled, List.of(gain)).get(0).getGradient())
            .get();
    assertThat(rollout.loss(session, 5, none)).isCloseTo(loss, within(1e-9 * loss));
    try (Rollout.Pass pass = rollout.run(session, 5, none);
        Result gradient = pass.runner().fetch(rollout.gradient(gain)).run()) {
      assertThat(((TFloat64) gradient.get(0)).getDouble())
          .isNotZero()
          .isCloseTo(expected, within(1e-7 * Math.abs(expected)));
      assertThat(pass.initialGradients()).containsKeys("fluid.u", "spin");
    }
  }

  @Test
  void aRolloutShortensItsBlocksToFitItsMemory() {
    int[] calls = {0};
    IntUnaryOperator built =
        megabytes -> {
          calls[0] = 0;
          Smoke smoke = Smoke.on(Grid.of(512, 256)).build();
          Rollout unused =
              Rollout.of(
                      tf,
                      smoke.start(tf, 1),
                      (state, index) -> {
                        calls[0]++;
                        return smoke.step(tf, state, 1);
                      })
                  .memory((long) megabytes << 20)
                  .build();
          return calls[0];
        };
    assertThat(built.applyAsInt(256)).isEqualTo(1 + 8);
    assertThat(built.applyAsInt(20)).isBetween(3, 6);
    assertThat(built.applyAsInt(1)).isEqualTo(1);
  }

  @Test
  void aClosedTensorIsNotRead() {
    TFloat32 tensor = TFloat32.vectorOf(1, 2);
    tensor.close();
    assertThatThrownBy(() -> FieldArray.copyOf(tensor))
        .hasMessageContaining("The tensor is closed");
  }

  @Test
  void aWindowsFrameCanBeFetchedAndKnowsTheScenesStep() {
    try (DataStream data =
        DataStream.of(
                Scene.parse("{cells: [8, 6], dt: 0.25, steps: 32, noise: {speed: 1, scale: 4}}"))
            .every(4)
            .open()) {
      var window = data.window(tf);
      var u = window.frame(0).velocity().get(0);
      Batch batch = data.next();
      try (Feeds feeds = window.feeds(batch);
          Result fetched = feeds.runner(session).fetch(u).run()) {
        assertThat(FieldArray.copyOf((TFloat32) fetched.get(0)).toFloats())
            .isEqualTo(batch.frames().get(0).get("u").toFloats());
      }
      assertThat(List.of(window.dt(), window.stepDt(), (double) window.stepsPerFrame()))
          .containsExactly(1.0, 0.25, 4.0);
    }
  }

  @Test
  void mistakesInTheSetUpAreNamed() {
    assertThatThrownBy(
            () ->
                energyAfterAStep(
                    channel()
                        .obstacle(Sphere.at(5, 4).radius(Value.of(tf.array(1f, 2f, 2f))))
                        .build(),
                    2))
        .hasMessageContaining("as many entries as the state");
    var energy =
        energyAfterAStep(
            channel().advection(Advection.CENTRAL).viscosity(tf.constant(-0.01f)).build(), 1);
    assertThatThrownBy(() -> FieldArray.fetch(session, energy)).hasMessageContaining("is negative");
    assertThat(warningsOf(() -> energyAfterAStep(channel().obstacle(Sphere.at(5, 4)).build(), 1)))
        .contains("was given no radius");
    assertThat(
            warningsOf(
                () ->
                    energyAfterAStep(
                        Smoke.on(Grid.of(16, 8).withSize(2, 1))
                            .obstacle(Sphere.at(5, 4).radius(2))
                            .build(),
                        1)))
        .contains("covers no cell");
  }

  /** Runs in a process of its own, with a heap that JavaCPP's cap would tie the process to. */
  public static final class PlainProgram {
    public static void main(String[] arguments) {
      Smoke smoke =
          Smoke.on(Grid.of(256, 256))
              .source(Source.in(Sphere.at(32, 10).radius(4)).set(Scalar.DENSITY, 1))
              .buoyancy(Scalar.DENSITY, 0, 0.1)
              .build();
      try (Graph graph = new Graph();
          EagerSession eager = EagerSession.create()) {
        Ops tf = Ops.create(graph);
        var dt = tf.variable(tf.constant(1f));
        var unused =
            Optimizers.gradients(
                smoke.step(tf, smoke.start(tf, 1), Value.of(dt)).pressure(), List.of(dt));
        var state = smoke.start(Ops.create(eager), 1);
        double[] resident = new double[3];
        for (int step = 0; step < 300; step++) {
          state = smoke.step(Ops.create(eager), state, 0.5);
          resident[step / 100] = Host.residentBytes();
        }
        System.out.println("grew by " + Math.round((resident[2] - resident[0]) / 1e6));
      }
    }
  }

  @Test
  void aPlainProgramNeedsNoFlagLogsNoGradientAndHoldsItsMemory() throws IOException {
    ProcessBuilder builder =
        Subprocess.builder(Map.of(), List.of("-Xmx64m"), PlainProgram.class.getName());
    builder.environment().remove("TF_CPP_MIN_LOG_LEVEL");
    String said =
        new String(builder.start().getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(said).contains("grew by").doesNotContain("Calling Java gradient");
    // 200 steps make 700 MB of tensors.
    assertThat(Long.parseLong(said.replaceFirst("(?s).*grew by (-?\\d+).*", "$1"))).isLessThan(150);
  }
}
