package io.solenoid.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.Npz;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.SmokeState;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.PrintWriter;
import java.io.Serializable;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TType;

class ParallelTrainerTest {
  private static final PrintWriter QUIET = new PrintWriter(Writer.nullWriter());
  private static final String SCENE =
      "{cells: [12, 8], precision: float64, steps: 5, dt: 0.5, viscosity: {uniform: [0.1, 0.5]},"
          + " noise: {speed: 1, scale: 4}, solver: {tolerance: 1.0e-12}}";

  @TempDir Path folder;

  /** Sends its work and its results through their bytes, and runs the shares in reverse. */
  private record Loopback(int slots) implements Cluster {
    @Override
    public <R extends Serializable> List<R> run(int shares, Work<R> work) {
      List<R> results = new ArrayList<>();
      try {
        for (int share = shares - 1; share >= 0; share--) {
          results.add(0, copy(copy(work).run(share)));
        }
      } catch (IOException | ClassNotFoundException e) {
        throw new AssertionError(e);
      }
      return results;
    }

    @SuppressWarnings({"unchecked", "BanSerializableRead"})
    private static <V> V copy(V value) throws IOException, ClassNotFoundException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(value);
      }
      return (V) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    }
  }

  private static DataStream.Builder stream(boolean balanced) {
    DataStream.Builder stream =
        DataStream.of(Scene.parse(SCENE)).window(2).batch(4).runsPerRound(4);
    return balanced ? stream.balanced() : stream;
  }

  /**
   * A gain on each face, before a step. Plain descent shows a wrong scale, which Adam would hide.
   */
  private record Problem(Variable<TFloat64> gain, Operand<TFloat64> loss, Rollout rollout) {
    static Problem of(Ops tf, Window<TFloat64> window, boolean mean) {
      Variable<TFloat64> gain =
          tf.withName("gain").variable(tf.withInitScope().constant(new double[8][13]));
      UnaryOperator<SmokeState<TFloat64>> step =
          state ->
              window
                  .smoke()
                  .step(
                      tf,
                      state.withFields(Map.of("u", tf.math.mul(state.velocity().get(0), gain))),
                      window.dt());
      Function<SmokeState<TFloat64>, Operand<TFloat64>> distance =
          end -> {
            Operand<TFloat64> squares =
                tf.math.squaredDifference(end.velocity().get(0), window.frame(1).velocity().get(0));
            return mean
                ? tf.math.mean(squares, tf.array(0, 1, 2))
                : tf.reduceSum(squares, tf.array(0, 1, 2));
          };
      return new Problem(
          gain,
          distance.apply(step.apply(window.frame(0))),
          Rollout.of(tf, window.frame(0), (state, index) -> step.apply(state))
              .loss(distance::apply)
              .block(1)
              .build());
    }

    Op descend(Ops tf, List<GradAndVar<? extends TType>> gradients) {
      return tf.assignSub(
          gain,
          tf.math.mul(
              tf.dtypes.cast(gradients.get(0).getGradient(), TFloat64.class), tf.constant(50.0)));
    }
  }

  private static ParallelTrainer.Model model(boolean balanced, boolean mean, int last) {
    return replica -> {
      Ops tf = replica.tf();
      Problem problem = Problem.of(tf, replica.window(stream(balanced), TFloat64.class), mean);
      replica.minimize(
          Math.min(6, last),
          problem.loss,
          List.of(problem.gain),
          gradients -> problem.descend(tf, gradients));
      replica.minimize(last, problem.rollout, 1, gradients -> problem.descend(tf, gradients));
    };
  }

  private double[] train(String name, ParallelTrainer.Model model, int slots) throws IOException {
    try (ParallelTrainer trainer =
        new ParallelTrainer(model, folder.resolve(name)).progressTo(QUIET)) {
      (slots == 0 ? trainer : trainer.on(new Loopback(slots))).train();
      trainer.saveWeights(folder.resolve("model.npz"));
    }
    return Npz.read(folder.resolve("model.npz")).get("variable/gain").toDoubles();
  }

  private double[] trainPlainly(boolean balanced) throws IOException {
    try (Graph graph = new Graph();
        Session session = new Session(graph, true);
        DataStream data = stream(balanced).open()) {
      Ops tf = Ops.create(graph);
      Window<TFloat64> window = data.window(tf, TFloat64.class);
      Problem problem = Problem.of(tf, window, true);
      Op update = problem.descend(tf, Optimizers.gradients(problem.loss, List.of(problem.gain)));
      new Trainer(session, folder.resolve("plain"))
          .feeding(window)
          .progressTo(QUIET)
          .train(9, problem.loss, update);
      return FieldArray.fetch(session, problem.gain).toDoubles();
    }
  }

  /**
   * Unbalanced shares differ in size and may be empty; nine slots are more than a batch can use.
   */
  @ParameterizedTest
  @CsvSource({"true, 2", "false, 3", "false, 9"})
  void sharesTrainAsTheWholeBatchDoes(boolean balanced, int slots) throws IOException {
    double[] plain = trainPlainly(balanced);
    assertThat(Arrays.stream(plain).max().orElseThrow()).isGreaterThan(0.3);
    assertThat(train("shared", model(balanced, true, 9), slots))
        .containsExactly(plain, within(1e-10));
  }

  @Test
  void aRunGoesOnWithOtherSharesOrWithoutACluster() throws IOException {
    train("run", model(true, true, 3), 2);
    train("run", model(true, true, 7), 0);
    assertThat(train("run", model(true, true, 9), 1))
        .containsExactly(trainPlainly(true), within(1e-10));
    assertThat(folder.resolve("run")).isDirectoryContaining("glob:**/events.out.tfevents*");
  }

  @Test
  void aBalancedStreamGivesEachShareAsMuch() {
    try (DataStream share = stream(true).open(new Share(1, 2))) {
      assertThat(Stream.generate(share::next).limit(9).map(Batch::size)).containsOnly(2);
    }
  }

  @Test
  void aSumOverTheBatchIsRefused() {
    assertThatThrownBy(() -> train("sum", model(true, false, 2), 2))
        .hasMessageContaining("Make it the mean");
  }
}
