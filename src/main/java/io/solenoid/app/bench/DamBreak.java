package io.solenoid.app.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.app.Host;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Measurements on the built-in dam break, over the same steps as the plume's. */
public record DamBreak(PrintWriter out) {
  /** The largest case of Amevor et al.: 81 x 121 x 80 cells of liquid. */
  private static final String[] LARGEST = {
    "cells=[480, 160, 80]", "liquid.0.box.max=[50.625, 75.625, 50]"
  };

  private static final int TRACED = 5;

  /** The rest of a step's time. The substeps are named by their scopes in the graph. */
  private static final String OTHER = "other";

  private static final List<String> SUBSTEPS =
      List.of(
          "forces",
          "to_grid",
          "boundaries",
          "project",
          "extrapolate",
          "keep_volume",
          "to_particles");

  public record Figures(long particles, double millis, double energy) {}

  /** The peak memory is the whole process's, so this comes before larger work. */
  public Figures benchmark(int repeats) {
    return measure(Scene.load("dam-break"), repeats);
  }

  public void largest(Figures smaller) {
    Figures figures = measure(Scene.load("dam-break", LARGEST), 1);
    row(
        "growth",
        "%.1f times the time for 8 times the cells and %.1f times the particles",
        figures.millis / smaller.millis,
        (double) figures.particles / smaller.particles);
  }

  private Figures measure(Scene scene, int repeats) {
    double dt = scene.schedule().dt();
    double[] millis = new double[repeats];
    Map<String, Double> parts = new LinkedHashMap<>();
    long particles = 0;
    double energy = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
      try (Simulation simulation = scene.start()) {
        simulation.step(dt, Plume.FIRST_TIMED);
        millis[repeat] = Stopwatch.millis(() -> simulation.step(dt, Plume.TIMED)) / Plume.TIMED;
        if (repeat == repeats - 1) {
          energy = simulation.statistics().get(0).kineticEnergy();
          particles = simulation.get("present").size();
          parts = substeps(simulation, dt);
        }
      }
    }
    out.printf(
        Locale.ROOT,
        "%nThe dam break on %s cells with %,d particles%n",
        scene.domain().grid(),
        particles);
    row("a step", "%.1f ms", Stopwatch.median(millis));
    parts.forEach((name, time) -> row("  " + name, "%.1f ms", time));
    Host.peakResidentBytes().ifPresent(bytes -> row("peak memory", "%.0f MB", bytes / 1e6));
    return new Figures(particles, Stopwatch.median(millis), energy);
  }

  /** From TensorFlow's trace of the next few steps. */
  private static Map<String, Double> substeps(Simulation simulation, double dt) {
    Map<String, Double> parts = new LinkedHashMap<>();
    SUBSTEPS.forEach(name -> parts.put(name, 0.0));
    // The first traced run builds its executor again.
    simulation.engine().tracedStep(dt);
    for (int step = 0; step < TRACED; step++) {
      Stopwatch.addOps(
          simulation.engine().tracedStep(dt), DamBreak::substepOf, 1.0 / TRACED, parts);
    }
    return parts;
  }

  private static String substepOf(String op) {
    String scope = op.replaceFirst("/.*", "");
    return SUBSTEPS.contains(scope) ? scope : OTHER;
  }

  public void mantaflow(Path program, Figures ours) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(
                program.toAbsolutePath().toString(),
                Host.home().resolve("bench/mantaflow_dam_break.py").toString())
            .redirectErrorStream(true);
    builder.environment().put("OMP_NUM_THREADS", String.valueOf(NativeLibrary.threads()));
    Process process = builder.start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    process.waitFor();
    Matcher found = Pattern.compile("\"ms\": ([^,]+),.*\"kinetic_energy\": ([^}]+)}").matcher(said);
    if (!found.find()) {
      throw new IllegalStateException(
          program + " gave no result. Is it mantaflow's program? It said: " + said.strip());
    }
    double millis = Double.parseDouble(found.group(1));
    row(
        "mantaflow",
        "%.0f ms, or %.1f times as long; its kinetic energy is %.3f of ours",
        millis,
        millis / ours.millis,
        Double.parseDouble(found.group(2)) / ours.energy);
  }

  private void row(String label, String format, Object... values) {
    out.printf("  %-16s%s%n", label, String.format(Locale.ROOT, format, values));
  }
}
