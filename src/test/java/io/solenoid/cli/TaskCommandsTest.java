package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.io.Npz;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

class TaskCommandsTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int solenoid(String... words) {
    return Main.execute(new PrintWriter(out), new PrintWriter(err), words);
  }

  @SuppressWarnings("unchecked")
  private Map<String, Double> evaluate(String task) {
    assertThat(solenoid("evaluate", task, "--seed", "17", "--json", "--out", folder.toString()))
        .as("%s", err)
        .isZero();
    return (Map<String, Double>)
        new Load(LoadSettings.builder().build()).loadFromString(out.toString());
  }

  @Test
  @Tag("long")
  void theShippedCorrectorCutsTheErrorOfUnseenWakesAndStaysStable() {
    Map<String, Double> figures = evaluate("wake-corrector");
    assertThat(figures.get("error")).isLessThan(figures.get("baseline_error") / 3.5);
    assertThat(figures.get("energy_drift")).isLessThan(0.1);
    assertThat(folder.toFile().list()).contains("vorticity.svg", "error.svg");
  }

  @Test
  @Tag("long")
  void theShippedPressureNetworkRemovesMostDivergenceAndSavesIterations() {
    Map<String, Double> figures = evaluate("pressure-net");
    assertThat(figures.get("error")).isLessThan(0.2 * figures.get("baseline_error"));
    assertThat(figures.get("cg_iterations_from_network"))
        .isLessThan(figures.get("cg_iterations_from_zero"));
  }

  @Test
  void smokeControlGoesOnWhereItStoppedAndItsLossFallsFiftyTimes() {
    for (String steps : new String[] {"20", "100"}) {
      assertThat(solenoid("train", "smoke-control", "--steps", steps, "--out", folder.toString()))
          .as("%s", err)
          .isZero();
    }
    var losses = Npz.read(folder.resolve("checkpoint.npz")).get("losses");
    assertThat(err.toString()).contains("Going on from step 20");
    assertThat(losses.get(99, 0)).isLessThan(losses.get(0, 0) / 50);
    assertThat(solenoid("train", "smoke-control", "--seed", "3", "--out", folder.toString()))
        .isEqualTo(2);
  }

  @Test
  @Tag("long")
  void theShippedShapeHasLessDragAndTheSameArea() {
    Map<String, Double> figures = evaluate("shape");
    assertThat(figures.get("error")).isLessThan(0.7 * figures.get("baseline_error"));
    assertThat(figures.get("area") / (36 * Math.PI)).isBetween(0.99, 1.01);
  }

  @Test
  void anUnknownTaskOrAMissingModelIsBadInput() {
    assertThat(solenoid("train", "wake")).isEqualTo(2);
    assertThat(solenoid("evaluate", "pressure-net", "--model", folder.toString())).isEqualTo(2);
    assertThat(err.toString())
        .contains("wake-corrector, pressure-net, smoke-control", "holds no model.npz");
  }
}
