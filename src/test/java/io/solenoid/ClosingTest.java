package io.solenoid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Subprocess;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat32;

/** No thread reads a tensor that another has freed, by a step, a new value or closing its owner. */
public class ClosingTest {
  private static final int SIDE = 256;
  private static final int CALLS = 12;
  private static final FieldArray ONES = ones();

  record Carried(Operand<TFloat32> field) {}

  /** Without oneDNN's allocator, and with this threshold, a freed field is unmapped at once. */
  @Test
  void aCallFindsAWholeStateOrAClosedOwner(@TempDir Path folder) throws Exception {
    Subprocess races =
        Subprocess.finish(
            Subprocess.builder(
                    Map.of("TF_ENABLE_ONEDNN_OPTS", "0", "MALLOC_MMAP_THRESHOLD_", "65536"),
                    List.of(
                        "-XX:-CreateCoredumpOnCrash",
                        "-XX:ErrorFile=" + folder.resolve("crash.log")),
                    ClosingTest.class.getName())
                .start());
    assertThat(races.status()).as(races.output()).isZero();
  }

  public static void main(String[] args) throws Exception {
    Simulation simulation =
        Simulation.start(Smoke.on(Grid.of(SIDE, SIDE)).ambient(Scalar.DENSITY, 1).build());
    race(
        simulation,
        () -> assertOnes(simulation.get("density")),
        () -> assertOnes(simulation.frame(0).get("density")),
        () -> assertThat(simulation.statistics().get(0).totals()).containsValue(1.0 * SIDE * SIDE),
        () -> simulation.set("density", ONES),
        () -> simulation.step(1));
    try (Graph graph = new Graph();
        Session session = new Session(graph)) {
      Ops tf = Ops.create(graph);
      Operand<TFloat32> fed =
          tf.placeholder(TFloat32.class, Placeholder.shape(Shape.of(1, SIDE, SIDE)));
      Operand<TFloat32> square = tf.math.square(fed);
      Rollout rollout =
          Rollout.of(
                  tf, new Carried(square), (now, index) -> new Carried(tf.math.mul(now.field, fed)))
              .loss(Carried::field)
              .block(1)
              .build();
      Feeds feeds = new Feeds().put(fed, ONES);
      for (int round = 0; round < 4; round++) {
        Rollout.Pass pass = rollout.run(session, 1, feeds);
        Runnable read = () -> assertOnes(pass.initialGradients().get("field"));
        race(pass, read, read, read);
      }
      race(
          feeds,
          () -> assertOnes(feeds.fetch(session, fed)),
          () -> assertOnes(feeds.fetch(session, square)),
          () -> assertThat(rollout.loss(session, 2, feeds)).isEqualTo(SIDE * SIDE),
          () -> feeds.put(fed, ONES));
    }
  }

  /** Repeats each call on a thread of its own, and closes the owner while they all go on. */
  private static void race(AutoCloseable owner, Runnable... calls) throws Exception {
    ExecutorService pool = Executors.newCachedThreadPool();
    CountDownLatch busy = new CountDownLatch(calls.length);
    List<Future<?>> threads = new ArrayList<>();
    for (Runnable call : calls) {
      threads.add(pool.submit(() -> repeatUntilClosed(call, busy)));
    }
    pool.shutdown();
    busy.await();
    owner.close();
    for (Future<?> thread : threads) {
      thread.get(1, TimeUnit.MINUTES);
    }
  }

  private static void repeatUntilClosed(Runnable call, CountDownLatch busy) {
    try {
      for (int i = 0; i < CALLS; i++) {
        call.run();
      }
    } finally {
      busy.countDown();
    }
    assertThatThrownBy(
            () -> {
              while (true) {
                call.run();
              }
            })
        .isInstanceOf(IllegalStateException.class)
        .hasMessageMatching("(This simulation is|This pass is|These feeds are) closed.*");
  }

  private static void assertOnes(FieldArray field) {
    assertThat(Arrays.equals(field.toFloats(), ONES.toFloats())).isTrue();
  }

  private static FieldArray ones() {
    float[] values = new float[SIDE * SIDE];
    Arrays.fill(values, 1);
    return FieldArray.of(values, 1, SIDE, SIDE);
  }
}
