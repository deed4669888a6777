package io.solenoid.scene;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Sampled;
import io.solenoid.train.DataStream;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Sampled
class ExpressionTest {
  private static Scene scene(String keys) {
    return Scene.parse(
        "{cells: [6, 4], precision: float64, constants: {Re: 100, half: Re/200}, " + keys + "}");
  }

  /**
   * The initial field is evaluated in Java, and the source as graph ops. Cell (2, 1) is at x = 2.5,
   * y = 1.5.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-x^2; -6.25",
        "2^-1*x; 1.25",
        "2**3**2; 512",
        "x - y - 1; 0",
        "x/y/2; 0.8333333333",
        "RE*half; 50",
        "+x*-y; -3.75",
        "1e-1*x; 0.25",
        "sin(pi*x) + cos(pi*y); 1",
        "tan(x/10); 0.2553419212",
        "asin(x/6.25) + 2*acos(x/6.25); 2.7300758075",
        "atan(x) - atan2(y, -x); -1.4108832037",
        "sinh(y) + 2*cosh(y) + 4*tanh(y); 10.4546917002",
        "exp(y) + log(x); 5.3979798022",
        "sqrt(abs(y - 4*x)); 2.9154759474",
        "floor(-x) + step(x - 2.5) + 4*step(y - 2); -2",
        "min(x, y) + 2*max(x, y); 6.5"
      })
  void bothEvaluationsGiveTheKnownValue(String text, double expected) {
    Scene scene =
        scene(
            "initial: {temperature: '%s'}, sources: [{box: {min: [0, 0], max: [6, 4]}, set: {density: '%s'}}]"
                .formatted(text, text));
    try (Simulation simulation = scene.start()) {
      simulation.step(1);
      assertThat(simulation.get("temperature").get(0, 1, 2)).isCloseTo(expected, within(1e-9));
      assertThat(simulation.get("density").get(0, 1, 2)).isCloseTo(expected, within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "viscosity: 1/Ree; viscosity; column 3: The name 'ree' is unknown. Did you mean 're'?",
        "force: ['sine(y)', 0]; force.0; column 1: The function 'sine'",
        "force: ['2y', 0]; force.0; column 2",
        "force: ['1 + min(y)', 0]; force.0; column 5: min takes two",
        "force: ['x > 1', 0]; force.0; column 3: The operator '>'",
        "force: ['!x', 0]; force.0; Only arithmetic",
        "force: [z, 0]; force.0; has no z",
        "viscosity: 1/(Re - 100); viscosity; column 2: The result of / is not finite",
        "buoyancy: {density: [0, x]}; buoyancy.density; cannot vary in space",
        "dt: x; dt; must be one number",
        "initial: {density: 'log(x - 1)'}; initial.density; not finite at [0.5, 0.5]",
        "initial: {density: smoke.npy}; smoke.npy; no such file",
        "obstacles: [{sphere: {center: [3, 2], radius: 1 + t}}]; radius; cannot depend on the time",
        "obstacles: [{box: {min: [t, 1], max: [3, 2]}}]; obstacles.0; cannot depend on the time",
        "obstacles: [{sphere: {center: [3, 2], radius: 1}, velocity: [t, 0]}]; obstacles.0; Give it"
            + " a path",
        "obstacles: [{box: {min: [1, 1], max: [3, 2]}, spin: t}]; obstacles.0; Give it a path or an"
            + " angle",
        "boundaries: {y+: {type: wall, velocity: [0, t]}}; boundaries; Use an inflow",
        "ambient: {temperature: x}; ambient; cannot vary in space",
        "sources: [{sphere: {center: [3, 2], radius: 1}, set: {density: 1}, from: 3, until: 2}];"
            + " sources.0; Swap"
      })
  void aMistakeNamesItsKeyAndItsCause(String keys, String key, String cause) {
    assertThatThrownBy(() -> scene(keys))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(key, cause);
  }

  @Test
  void sizesAreLimited() {
    assertThatThrownBy(() -> scene("viscosity: " + "1+".repeat(600) + "1"))
        .hasMessageContaining("at most 1000");
    String doubling =
        IntStream.range(0, 60)
            .mapToObj(i -> "a%d: a%d*a%d".formatted(i + 1, i, i))
            .collect(Collectors.joining(", "));
    assertThatThrownBy(() -> Scene.parse("{cells: [4, 4], constants: {a0: x, " + doubling + "}}"))
        .hasMessageContaining("over 1000 terms");
    assertThatThrownBy(() -> Scene.parse("{cells: [4, 4], constants: {T: 1}}"))
        .hasMessageContaining("choose another name");
  }

  @Property(tries = 3000, seed = "1")
  void anyTextIsReadOrRefusedAsBadInput(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> pieces =
        List.of(
            "(", ")", ",", "-", "^", "*", "x", "1", "e", ".", "min(", "sin(", " ", "\"", "[", "]",
            "0x", "\\", "!", "&&");
    String text =
        random
            .ints(random.nextInt(1, 8), 0, pieces.size())
            .mapToObj(pieces::get)
            .collect(Collectors.joining());
    try {
      assertThat(scene("force: ['" + text + "', 0]").domain().grid().dims()).isEqualTo(2);
    } catch (BadInputException refused) {
      assertThat(refused).hasMessageContaining("force");
    }
  }

  @Test
  void aConstantsRangeIsDrawnOnceForAllItsUsesAlsoInADataStream() {
    Scene scene =
        Scene.parse(
            "{cells: [6, 4], size: [2*pi, pi], steps: 8, dt: 0.1, advection: central, boundaries:"
                + " periodic, constants: {f: {uniform: [0.1, 0.3]}}, force: [2*f*t, 0], initial:"
                + " {density: 3*f, velocity: [f, 0]}}");
    assertThat(scene.parameters(0)).containsOnlyKeys("constants.f");
    assertThat(scene.domain().grid().size(0)).isCloseTo(2 * Math.PI, within(1e-12));
    try (DataStream data = DataStream.of(scene).window(8).runsPerRound(3).batch(3).open()) {
      Map<String, FieldArray> last = data.next().frames().get(7);
      double[] draws =
          IntStream.range(0, 3).mapToDouble(i -> last.get("density").get(i, 1, 1) / 3).toArray();
      assertThat(draws).doesNotHaveDuplicates();
      for (int i = 0; i < 3; i++) {
        assertThat(last.get("u").get(i, 2, 3)).isCloseTo(draws[i] * (1 + 0.8 * 0.8), within(1e-6));
      }
    }
  }

  @Test
  void theViewerSeesNumbersWhereExpressionsAreConstant() {
    var keys = scene("viscosity: 1/Re, force: [sin(y), half]").document().toJson();
    assertThat(keys.get("viscosity").getAsDouble()).isEqualTo(0.01);
    assertThat(keys.get("force").toString()).isEqualTo("[\"sin(y)\",0.5]");
  }
}
