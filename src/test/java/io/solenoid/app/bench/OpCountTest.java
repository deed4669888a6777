package io.solenoid.app.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.scene.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Building and starting a graph of unrolled steps takes time in proportion to its ops. */
class OpCountTest {
  /**
   * These exceed the limits of 80 and 250, and must not grow. The free bodies' contact, and a
   * liquid's sources and collisions, are stock ops.
   */
  private static final Map<String, List<Integer>> LARGER =
      Map.of(
          "falling-disc",
          List.of(650, 3100),
          "floating-box",
          List.of(1230, 5400),
          "swimmer",
          List.of(950, 3600),
          "honey",
          List.of(510, 1710));

  static Stream<String> scenes() {
    return Stream.concat(
        Scene.builtInNames().stream(),
        Stream.of(
            "plume boundaries=open vorticity_confinement=0.2",
            "bench/scenes/channel.yaml",
            "bench/scenes/channel.yaml advection=maccormack obstacles.0.velocity=[0,0.2]",
            "bench/scenes/sphere.yaml cells=[32,16,16] obstacles.0.velocity=[0,0.2,0]",
            "bench/scenes/sphere.yaml cells=[32,16,16] advection=maccormack"));
  }

  @ParameterizedTest
  @MethodSource("scenes")
  void aStepHasFewOps(String line) {
    String[] words = line.split(" ", -1);
    Scene scene = Scene.load(words[0], Arrays.copyOfRange(words, 1, words.length));
    List<Integer> most = LARGER.getOrDefault(line, List.of(80, 250));
    List<Integer> ops = SceneSpeed.ops(scene, 1e-3);
    assertThat(ops.get(0)).isBetween(5, most.get(0));
    assertThat(ops.get(1)).isBetween(10, most.get(1));
  }
}
