package io.solenoid.train;

import static io.solenoid.testing.Fields.assertAllClose;
import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.physics.Calculus;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.testing.Lab;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;

/** A step with a network, a control for each step, a fed viscosity and a moving obstacle. */
class RolloutTest {
  private static final Grid GRID = Grid.of(14, 9);

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Ops tf = lab.tf;
  private final Session session = new Session(lab.graph, true, Lab.UNOPTIMISED);
  private final Operand<TFloat64> viscosity = lab.random(0.1, 0.2);
  private final Operand<TFloat64> density = lab.randomField(GRID, 1);
  private final Variable<TFloat64> u = variable(lab.noise(-0.5, 0.5, 1, 9, 15));
  private final Variable<TFloat64> controls = variable(lab.noise(0.3, 0.6, 14));
  private final ConvNet<TFloat64> net = ConvNet.of(2, 2, 3, 2).build(tf, "net", TFloat64.class);
  private final Smoke smoke =
      Smoke.on(GRID)
          .obstacle(Obstacle.of(Sphere.at(4, 4).radius(2)).withVelocity(Value.of(0.6, 0)))
          .viscosity(viscosity)
          .buoyancy(Scalar.DENSITY, 0, 0.3)
          .solver(PressureSolver.auto().withTolerance(1e-13))
          .build();
  private final SmokeState<TFloat64> rest = smoke.start(tf, 1, TFloat64.class);
  private final SmokeState<TFloat64> start =
      rest.withDensity(density).withVelocity(Velocity.of(u, rest.velocity().get(1)));
  private final Feeds feeds =
      new Feeds().put(viscosity, lab.valueOf(viscosity)).put(density, lab.valueOf(density));

  private Variable<TFloat64> variable(FieldArray values) {
    try (TFloat64 tensor = values.toTensor(TFloat64.class)) {
      return tf.variable(tf.withInitScope().constantOf(tensor));
    }
  }

  @AfterEach
  void close() {
    feeds.close();
    session.close();
    lab.close();
  }

  private SmokeState<TFloat64> step(SmokeState<TFloat64> state, Operand<TInt32> index) {
    SmokeState<TFloat64> next =
        smoke.step(tf, state, Value.of(tf.gather(controls, index, tf.constant(0))));
    var change = net.apply(tf, Calculus.lowerFaces(tf, smoke.domain(), next.velocity()));
    return next.plusVelocity(Calculus.fromLowerFaces(tf, smoke.domain(), change));
  }

  private Operand<TFloat64> lastLoss(SmokeState<TFloat64> state) {
    return lab.probe(List.of(state.density(), state.pressure()), 1);
  }

  private Operand<TFloat64> stepLoss(SmokeState<TFloat64> state) {
    return Calculus.kineticEnergy(tf, smoke.domain(), state.velocity());
  }

  private static List<FieldArray> fetch(Session.Runner runner, List<Operand<?>> operands) {
    List<FieldArray> arrays = new ArrayList<>();
    for (Tensor tensor : Tensors.fetch(runner, operands)) {
      try (tensor) {
        arrays.add(FieldArray.copyOf((TFloat64) tensor));
      }
    }
    return arrays;
  }

  /** With too little memory, as with 0 bytes, it keeps fewer states and makes the others again. */
  @ParameterizedTest
  @CsvSource({"1, 1, 1000000", "5, 2, 1000000", "9, 2, 0", "11, 1, 0"})
  void checkpointedGradientsEqualUnrolledOnes(int steps, int block, long bytes) {
    SmokeState<TFloat64> state = start;
    List<Expr> terms = new ArrayList<>();
    for (int i = 0; i < steps; i++) {
      state = step(state, tf.constant(i));
      terms.add(Expr.of(tf, stepLoss(state)).reshape());
    }
    Operand<TFloat64> loss = Expr.sum(terms).plus(Expr.of(tf, lastLoss(state))).operand();
    List<Operand<TFloat64>> sources =
        Lists.join(List.of(density, viscosity, u, controls), List.copyOf(net.variables()));
    List<FieldArray> expected =
        fetch(feeds.runner(session), Lists.join(lab.gradients(loss, sources), List.of(loss)));

    Rollout rollout =
        Rollout.of(tf, start, this::step)
            .loss(this::lastLoss)
            .stepLoss((after, index) -> stepLoss(after))
            .alsoTo(viscosity)
            .alsoTo(density)
            .block(block)
            .memory(bytes)
            .build();
    int[] progress = {0};
    try (Rollout.Pass pass = rollout.run(session, steps, feeds, () -> progress[0]++)) {
      List<FieldArray> found =
          fetch(pass.runner(), Lists.of(sources.size(), i -> rollout.gradient(sources.get(i))));
      assertAllClose(
          Lists.join(found, List.of(FieldArray.of(new double[] {pass.loss()}))),
          expected,
          1e-10,
          steps);
      assertAllClose(
          List.of(pass.initialGradients().get("u")), List.of(expected.get(2)), 1e-10, steps);
    }
    assertThat(expected).allMatch(gradient -> peak(gradient) > 1e-6);
    assertThat(rollout.gradients()).hasSize(6);
    assertThat(progress[0]).isEqualTo(2 * steps);
  }

  @Test
  void runsOfAnyLengthAddNothingToTheGraph() {
    Rollout rollout = Rollout.of(tf, start, this::step).loss(this::lastLoss).block(2).build();
    int nodes = lab.graph.toGraphDef().getNodeCount();
    for (int steps : new int[] {0, 3, 14}) {
      rollout.run(session, steps, feeds).close();
    }
    List<Integer> seen = new ArrayList<>();
    rollout.play(session, 3, feeds, (fields, number) -> seen.add(number));
    assertThat(seen).containsExactly(1, 2, 3);
    assertThat(lab.graph.toGraphDef().getNodeCount()).isEqualTo(nodes);
  }
}
