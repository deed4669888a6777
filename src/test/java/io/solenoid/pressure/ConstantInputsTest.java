package io.solenoid.pressure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.EagerSession;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/**
 * TensorFlow evaluates what has only constant inputs while it optimises a graph, and there each
 * pass of a loop takes about 9 KB more of the stack. These solves would overflow it.
 */
class ConstantInputsTest {
  /** Plain CG moves news by one cell in each iteration, so this takes over 1,000. */
  private static final Grid LONG = Grid.of(1500, 2);

  private static Operand<TFloat64> residual(Ops tf) {
    Operand<TFloat64> rhs =
        Fields.sample(LONG, -1, x -> x[0] < 1 ? 1 : 0).toOperand(tf, TFloat64.class);
    return PressureSolver.graph().solve(tf, Domain.of(LONG).pressureSystem(tf), rhs).residual();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLongSolveOfConstantsRunsInASession(boolean onTheCallersThread) {
    try (Graph graph = new Graph();
        Session session =
            onTheCallersThread ? new Session(graph, Backend.sessionConfig()) : new Session(graph)) {
      assertThat(FieldArray.fetch(session, residual(Ops.create(graph))).get(0)).isLessThan(1e-5);
    }
  }

  @Test
  void aLongSolveOfConstantsRunsEagerlyBetweenTwoInAGraph() {
    try (EagerSession session = EagerSession.create();
        Graph graph = new Graph()) {
      Ops tf = Ops.create(graph);
      Operand<TFloat64> before = residual(tf);
      assertThat(residual(Ops.create(session)).asTensor().getDouble(0)).isLessThan(1e-5);
      assertThat(residual(tf).shape()).isEqualTo(before.shape());
    }
  }

  /** The flow round a body that starts with a velocity is solved for from constants. */
  @Test
  void aMovingFreeBodyStartsAsWithMultigrid() {
    List<Double> speeds =
        List.of("graph", "multigrid").stream().map(ConstantInputsTest::speedWith).toList();
    assertThat(speeds.get(0)).isCloseTo(speeds.get(1), within(1e-3));
  }

  private static double speedWith(String solver) {
    Scene scene =
        Scene.parse(
            "{cells: [32, 32], dt: 0.25, advection: central, obstacles: [{sphere: {center: [16,"
                + " 16], radius: 6}, velocity: [0.5, 0], free: {mass_ratio: 2}}], solver: "
                + solver
                + "}");
    try (Simulation simulation = scene.start()) {
      simulation.step(0.25);
      return simulation.get("u").get(0, 16, 16);
    }
  }
}
