package io.solenoid.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.liquid.LiquidState;
import io.solenoid.physics.FluidState;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.SmokeState;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.tensorflow.Graph;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/** A stream's next frame is one step from its last, also with particles and free bodies. */
class BodyStreamTest {
  private static final String BODY =
      "obstacles: [{sphere: {center: [{uniform: [8, 12]}, 9], radius: 3}, free: {mass_ratio:"
          + " {uniform: [0.3, 0.7]}}}]";

  private static <S extends FluidState<S>> void assertEqual(
      Session session, Feeds feeds, S stepped, S stored, String... names) {
    for (String name : names) {
      assertThat(feeds.fetch(session, stepped.fields().get(name)).toDoubles())
          .as(name)
          .containsExactly(
              feeds.fetch(session, stored.fields().get(name)).toDoubles(), within(1e-4));
    }
  }

  @Test
  void aLiquidStreamsWithItsOwnCountOfParticlesInEachRun() {
    Scene scene =
        Scene.parse(
            "{fluid: liquid, cells: [22, 16], dt: 0.3, steps: 6, gravity: [0, -1], jitter: 0.5,"
                + " viscosity: {uniform: [0.1, 1]}, liquid: [{box: {min: [0, 0], max: [22,"
                + " {uniform: [7, 10]}]}}], sources: [{box: {min: [17, 13], max: [20, 15]}, set:"
                + " {velocity: [0, -2]}}], "
                + BODY
                + "}");
    try (Graph graph = new Graph();
        Session session = new Session(graph);
        DataStream data = DataStream.of(scene).window(2).batch(4).runsPerRound(3).open()) {
      Ops tf = Ops.create(graph);
      Window<TFloat32> window = data.window(tf);
      LiquidState<TFloat32> stepped = window.liquid().step(tf, window.liquidFrame(0), window.dt());
      LiquidState<TFloat32> stored = window.liquidFrame(1);
      Batch batch = data.next();
      FieldArray present = batch.frames().get(0).get("present");
      assertThat(
              IntStream.range(0, 4)
                  .mapToDouble(i -> Arrays.stream(present.entry(i).toDoubles()).sum())
                  .distinct())
          .hasSizeGreaterThan(1);
      try (Feeds feeds = window.feeds(batch)) {
        assertEqual(
            session, feeds, stepped, stored, "fill", "v", "body_centers", "body_velocities");
      }
    }
    assertThatThrownBy(() -> DataStream.of(scene).coarsen(2).open())
        .hasMessageContaining("keeps its grid");
  }

  @Test
  void smokeStreamsItsBodiesFromTheirDrawnPlaces() {
    Scene scene =
        Scene.parse(
            "{cells: [24, 20], dt: 0.5, steps: 6, advection: central, gravity: [0, -0.1], "
                + BODY
                + "}");
    try (Graph graph = new Graph();
        Session session = new Session(graph);
        DataStream data = DataStream.of(scene).window(2).batch(3).pairs(1).open();
        DataStream coarse = DataStream.of(scene).window(2).batch(3).coarsen(2).open()) {
      Ops tf = Ops.create(graph);
      Window<TFloat32> window = data.window(tf);
      SmokeState<TFloat32> stepped = window.smoke().step(tf, window.frame(0), window.dt());
      SmokeState<TFloat32> stored = window.frame(1);
      Batch batch = data.next();
      FieldArray centres = batch.frames().get(0).get("body_centers");
      assertThat(centres.get(1, 0, 0))
          .isCloseTo(batch.parameters().get("obstacles.0.sphere.center.0").get(1), within(0.1));
      assertThat(coarse.next().frames().get(0).get("body_centers").toDoubles())
          .containsExactly(centres.toDoubles());
      try (Feeds feeds = window.feeds(batch)) {
        assertEqual(session, feeds, stepped, stored, "u", "body_centers", "body_spins");
      }
    }
  }
}
