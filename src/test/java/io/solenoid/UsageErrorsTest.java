package io.solenoid;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.tf.Expr;
import io.solenoid.liquid.Particles;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Forces;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.ConvNet;
import io.solenoid.train.Feeds;
import io.solenoid.train.Optimizers;
import io.solenoid.train.Rollout;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.EagerSession;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

/** Each mistake of a newcomer gets a message that names the mend. */
class UsageErrorsTest {
  private static final Grid GRID = Grid.of(8, 6);
  private final Smoke smoke = Smoke.on(GRID).buoyancy(Scalar.DENSITY, 0, 1).build();
  private final Graph graph = new Graph();
  private final Ops tf = Ops.create(graph);
  private final Session session = new Session(graph);
  @TempDir Path folder;

  @AfterEach
  void close() {
    session.close();
    graph.close();
  }

  private Operand<TFloat32> zeros(int... shape) {
    return tf.zeros(tf.constant(shape), TFloat32.class);
  }

  /** As code that has lost track of the precision would have it. */
  private Operand<TFloat32> float64(int... shape) {
    return Expr.of(tf, tf.zeros(tf.constant(shape), TFloat64.class)).operand();
  }

  private Rollout rollout(Variable<TFloat32> weight, UnaryOperator<Operand<TFloat32>> change) {
    return Rollout.of(
            tf,
            smoke.start(tf, 1),
            (state, index) -> state.withDensity(change.apply(tf.math.add(state.density(), weight))))
        .loss(SmokeState::density)
        .build();
  }

  @Test
  void swappedAxesOrNoBatch() {
    assertThatThrownBy(() -> smoke.state(tf, Map.of("density", zeros(1, 8, 6))))
        .hasMessageContainingAll("density", "[batch, 6, 8]", "[batch, z, y, x]");
    assertThatThrownBy(() -> smoke.step(tf, smoke.start(tf, 1).withDensity(zeros(6, 8)), 1))
        .hasMessageContainingAll("density", "[batch, 6, 8]");
  }

  @Test
  void fieldsWithDifferentBatches() {
    assertThatThrownBy(() -> smoke.step(tf, smoke.start(tf, 2).withDensity(zeros(3, 6, 8)), 1))
        .hasMessageContainingAll("density has 3", "u has 2", "tf.tile");
  }

  @Test
  void aCorrectionAtTheCentres() {
    assertThatThrownBy(
            () -> smoke.start(tf, 1).plusVelocity(Velocity.of(zeros(1, 6, 8), zeros(1, 6, 8))))
        .hasMessageContainingAll("[1, 6, 9]", "Calculus.fromLowerFaces");
  }

  @Test
  void aFeedWithoutItsBatch() {
    try (Feeds feeds = new Feeds()) {
      var density = smoke.placeholders(tf, TFloat32.class).density();
      assertThatThrownBy(() -> feeds.put(density, FieldArray.of(new float[48], 6, 8)))
          .hasMessageContainingAll("density", "FieldArray.stack");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"GRAPH", "NATIVE"})
  void mixedPrecision(Backend backend) {
    Smoke own = smoke.withBackend(backend);
    var start = own.start(tf, 1);
    List<ThrowingCallable> mistakes =
        List.of(
            () -> own.state(tf, Map.of("density", float64(1, 6, 8), "u", zeros(1, 6, 9))),
            () -> own.step(tf, start.withDensity(float64(1, 6, 8)), 1),
            () -> Velocity.of(zeros(1, 6, 9), float64(1, 7, 8)),
            () -> start.plusVelocity(Velocity.of(float64(1, 6, 9), float64(1, 7, 8))),
            () ->
                Advection.MACCORMACK.advect(
                    tf,
                    own.domain(),
                    Scalar.DENSITY,
                    float64(1, 6, 8),
                    start.velocity(),
                    Value.of(1)),
            () -> Particles.of(tf, zeros(1, 2, 5), float64(1, 2, 5)),
            () -> ConvNet.of(2, 1, 1).build(tf, "net").apply(tf, float64(1, 6, 8, 1)));
    for (ThrowingCallable mistake : mistakes) {
      assertThatThrownBy(mistake).hasMessageContainingAll("TFloat32", "TFloat64", "tf.dtypes.cast");
    }
  }

  @Test
  void mixedPrecisionInEagerMode() {
    try (EagerSession eager = EagerSession.create()) {
      Ops now = Ops.create(eager);
      Operand<TFloat32> wide =
          Expr.of(now, smoke.start(now, 1, TFloat64.class).density()).operand();
      var flow = smoke.start(now, 1).velocity();
      assertThatThrownBy(
              () -> Forces.buoyancy(now, smoke.domain(), flow, wide, Value.of(0, 1), Value.of(1)))
          .hasMessageContaining("tf.dtypes.cast");
    }
  }

  @Test
  void aClosedSession() {
    var weight = tf.variable(tf.constant(1f));
    Rollout rollout = rollout(weight, field -> field);
    session.close();
    List<ThrowingCallable> mistakes =
        List.of(
            () -> rollout.run(session, 1, new Feeds()),
            () -> new Trainer(session, folder).train(1, weight, tf.noOp()),
            () -> Weights.save(session, List.of(weight), folder.resolve("weights.npz")));
    for (ThrowingCallable mistake : mistakes) {
      assertThatThrownBy(mistake).hasMessageContainingAll("is closed", "inside the try block");
    }
  }

  @Test
  void aClosedGraphOrEagerSession() {
    var state = smoke.start(tf, 1);
    close();
    assertThatThrownBy(() -> smoke.step(tf, state, 1))
        .hasMessageContainingAll("is closed", "inside the try block");
    EagerSession eager = EagerSession.create();
    Ops now = Ops.create(eager);
    var other = smoke.start(now, 1);
    eager.close();
    assertThatThrownBy(() -> smoke.step(now, other, 1))
        .hasMessageContainingAll("is closed", "inside the try block");
  }

  @Test
  void aClosedSimulationPassOrFeeds() {
    Simulation simulation = Simulation.start(smoke);
    simulation.close();
    assertThatThrownBy(() -> simulation.step(1)).hasMessageContaining("Start another");
    Rollout rollout = rollout(tf.variable(tf.constant(1f)), field -> field);
    session.initialize();
    Feeds feeds = new Feeds();
    Rollout.Pass pass = rollout.run(session, 1, feeds);
    pass.close();
    feeds.close();
    assertThatThrownBy(pass::initialGradients).hasMessageContaining("inside the try block");
    assertThatThrownBy(() -> feeds.runner(session)).hasMessageContaining("Make new ones");
  }

  @Test
  void anOperandOfAnotherGraph() {
    var state = smoke.start(tf, 1);
    try (Graph other = new Graph()) {
      Ops elsewhere = Ops.create(other);
      assertThatThrownBy(() -> smoke.step(elsewhere, state, 1))
          .hasMessageContainingAll("another graph", "same Ops");
      Smoke viscous = Smoke.on(GRID).viscosity(elsewhere.constant(0.1f)).build();
      assertThatThrownBy(() -> Simulation.start(viscous))
          .hasMessageContainingAll("Value", "another graph");
    }
  }

  @Test
  void anOpWithoutAGradient() {
    var weight = tf.variable(tf.constant(1f));
    UnaryOperator<Operand<TFloat32>> wrap = field -> tf.math.floorMod(field, tf.constant(2f));
    assertThatThrownBy(() -> rollout(weight, wrap))
        .hasMessageContainingAll("FloorMod", "tf.stopGradient");
    assertThatThrownBy(() -> Optimizers.gradients(wrap.apply(weight), List.of(weight)))
        .hasMessageContainingAll("FloorMod", "tf.stopGradient");
  }

  @Test
  void aSecondDerivativeOfAFusedOp() {
    var u = tf.variable(zeros(1, 6, 9));
    var end = smoke.step(tf, smoke.state(tf, Map.of("u", u)), 1).velocity().get(0);
    var slope = Optimizers.gradients(tf.math.mul(end, u), List.of(u)).get(0).getGradient();
    assertThatThrownBy(() -> Optimizers.gradients(slope, List.of(u)))
        .hasMessageContaining("tf.stopGradient");
  }

  @Test
  void aGradientInEagerMode() {
    try (EagerSession eager = EagerSession.create()) {
      var loss = Ops.create(eager).constant(1f);
      assertThatThrownBy(() -> Optimizers.gradients(loss, List.of(loss)))
          .hasMessageContaining("Ops.create(graph)");
    }
  }
}
