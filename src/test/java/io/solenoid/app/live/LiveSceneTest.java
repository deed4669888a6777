package io.solenoid.app.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.viewer.internal.Command;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveSceneTest {
  @Test
  void aSceneOfFormulasPlaysAsItRuns() {
    Scene scene = Scene.load("src/test/resources/io/solenoid/everything.yaml");
    try (LiveScene live =
            new LiveScene(List.of(new LiveScene.Choice("test", () -> scene, null)), 0);
        Simulation plain = scene.start()) {
      live.advance();
      live.advance();
      plain.step(0.2, 2);
      Fields.assertClose(live.panes().get(0).fields().apply("salt"), plain.get("salt"), 1e-6);
      assertThat(live.state()).containsKey("sliders");
    }
  }

  @Test
  void aBodyThatIsLetGoFallsAndKeepsItsPoseThroughEdits() {
    Scene scene =
        Scene.parse(
            "{cells: [40, 32], obstacles: [{sphere: {center: [8, 24], radius: 4}}, {sphere:"
                + " {center: [28, 24], radius: 4}}]}");
    try (LiveScene live =
        new LiveScene(List.of(new LiveScene.Choice("two", () -> scene, null)), 0)) {
      BiConsumer<Command.Kind, double[]> click =
          (kind, at) -> live.obey(new Command(kind, "none", 0, at, at), busy -> {});
      Supplier<FieldArray> centres = () -> live.panes().get(0).fields().apply("body_centers");
      click.accept(Command.Kind.RELEASE, new double[] {0.7, 0.75, 0});
      IntStream.range(0, 25).forEach(step -> live.advance());
      double fallen = centres.get().get(0, 0, 1);
      assertThat(fallen).isLessThan(19);
      click.accept(Command.Kind.RELEASE, new double[] {0.2, 0.75, 0});
      assertThat(new double[] {centres.get().get(0, 0, 1), centres.get().get(0, 1, 1)})
          .containsExactly(24, fallen);
      click.accept(Command.Kind.ERASE, new double[] {0.7, fallen / 32, 0});
      assertThat(centres.get().toDoubles()).containsExactly(8, 24);
      click.accept(Command.Kind.ERASE, new double[] {0.2, 0.75, 0});
      assertThat(live.panes().get(0).names()).doesNotContain("body_centers");
    }
  }
}
