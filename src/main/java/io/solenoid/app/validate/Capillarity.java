package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Drops and waves against exact results. The surface tension over the density is 1. */
final class Capillarity {
  /** Of the standing wave, whose length is 32 on a liquid 16 deep. */
  static final double WAVENUMBER = Math.PI / 16;

  static final double WAVE_FREQUENCY = Math.sqrt(Math.pow(WAVENUMBER, 3) * Math.tanh(Math.PI));

  /** The amplitude of a drop's oscillation, as a share of its radius. */
  private static final double STRAIN = 0.05;

  private Capillarity() {}

  private static Scene drop(int dims, double radius, double time, String... overrides) {
    List<Integer> size = Lists.of(dims, a -> (int) (2 * radius) + 12 - 2 * a);
    return Scene.parse(
        "{fluid: liquid, cells: %s, size: %s, time: %s, gravity: %s, surface_tension: 1, liquid: [{sphere: {center: %s, radius: %s}}]}"
            .formatted(
                size,
                size,
                time,
                Collections.nCopies(dims, 0),
                Lists.of(dims, a -> size.get(a) / 2 + 0.1 * a),
                radius),
        overrides);
  }

  private static double radius(int dims, boolean coarse) {
    return dims == 2 ? (coarse ? 12 : 24) : (coarse ? 9 : 12);
  }

  /** The pressure in a drop at rest is {@code sigma / R} in 2D, and twice that in 3D. */
  static Case.Result laplace(boolean coarse) {
    List<Finding> findings = new ArrayList<>();
    for (int dims = 2; dims <= 3; dims++) {
      double radius = radius(dims, coarse);
      int across = (int) (2 * radius) + 12;
      String flat = "cells=" + List.of(across, 3 * (across - 2), across - 4).subList(0, dims);
      findings.add(pressure(dims + "D", drop(dims, radius, 20), radius));
      findings.add(pressure(dims + "D, flat cells", drop(dims, radius, 20, flat), radius));
    }
    return new Case.Result(findings, List.of());
  }

  private static Finding pressure(String name, Scene scene, double radius) {
    try (Simulation simulation = scene.start()) {
      scene.schedule().run(simulation, step -> {});
      return Finding.within(
          0.02, "pressure, " + name, pressure(simulation), (simulation.grid().dims() - 1) / radius);
    }
  }

  /** The mean pressure within the liquid. */
  static double pressure(Simulation simulation) {
    double[] fill = simulation.get("fill").toDoubles();
    double[] pressure = simulation.get("pressure").toDoubles();
    return IntStream.range(0, fill.length)
        .filter(i -> fill[i] > 0.9)
        .mapToDouble(i -> pressure[i])
        .average()
        .orElseThrow();
  }

  /** The second mode keeps Rayleigh's period, and its energy. */
  static Case.Result rayleigh(boolean coarse) {
    Chart chart =
        new Chart(
            "An oscillating drop",
            new Chart.Scale("time over Rayleigh's period", false),
            new Chart.Scale("elongation", false));
    List<Finding> findings = new ArrayList<>();
    for (int dims = 2; dims <= 3; dims++) {
      double radius = radius(dims, coarse);
      double period = 2 * Math.PI / dropFrequency(dims, radius);
      Oscillation course = swingingDrop(dims, radius);
      chart.add(dims + "D", dims - 2, course.mode());
      findings.add(Finding.within(0.03, "period, " + dims + "D", course.period() * period, period));
      findings.add(
          Finding.within(
              0.1,
              "energy after three periods, " + dims + "D",
              course.peak(3),
              dropEnergy(dims, radius)));
    }
    return new Case.Result(findings, List.of(chart));
  }

  /** {@code omega^2 = 6 sigma / R^3} in 2D, and {@code 8 sigma / R^3} in 3D. */
  private static double dropFrequency(int dims, double radius) {
    return Math.sqrt((dims == 2 ? 6 : 8) / Math.pow(radius, 3));
  }

  /** That of the strain with which {@link #swingingDrop} starts. */
  static double dropEnergy(int dims, double radius) {
    double moment = (dims == 2 ? Math.PI / 4 : 4 * Math.PI / 15) * Math.pow(radius, dims + 2);
    return Math.pow(STRAIN * dropFrequency(dims, radius), 2) * moment;
  }

  /** A round drop that starts with a pure strain, which is the flow of the second mode. */
  static Oscillation swingingDrop(int dims, double radius, String... overrides) {
    double frequency = dropFrequency(dims, radius);
    double period = 2 * Math.PI / frequency;
    return Oscillation.of(
        drop(dims, radius, 3.25 * period, overrides),
        period,
        simulation -> strain(simulation, STRAIN * frequency),
        positions -> elongation(positions, 0, 1));
  }

  private static void strain(Simulation simulation, double rate) {
    FieldArray positions = simulation.get("positions");
    double[] velocities = new double[positions.size()];
    int count = (int) positions.shape()[2];
    for (int a = 0; a < 2; a++) {
      double[] offsets = offsets(positions.entry(0), a);
      for (int i = 0; i < count; i++) {
        velocities[a * count + i] = (a == 0 ? rate : -rate) * offsets[i];
      }
    }
    simulation.set("velocities", FieldArray.of(velocities, positions.shape()));
  }

  private static double[] offsets(FieldArray positions, int axis) {
    double[] row = positions.entry(axis).toDoubles();
    double mean = Arrays.stream(row).average().orElseThrow();
    return Arrays.stream(row).map(x -> x - mean).toArray();
  }

  /** The logarithm of a drop's length along one axis over that along another. */
  static double elongation(FieldArray positions, int along, int across) {
    IntToDoubleFunction squares =
        axis -> Arrays.stream(offsets(positions, axis)).map(x -> x * x).sum();
    return Math.log(squares.applyAsDouble(along) / squares.applyAsDouble(across)) / 2;
  }

  /** A standing wave has {@code omega^2 = sigma k^3 tanh(k H)}, and only viscosity damps it. */
  static Case.Result wave(boolean coarse) {
    double amplitude = 0.75;
    double viscosity = 0.02;
    double period = 2 * Math.PI / WAVE_FREQUENCY;
    List<Finding> findings = new ArrayList<>();
    for (int count : coarse ? new int[] {32} : new int[] {32, 64}) {
      String cells = "cells=" + List.of(count, count * 3 / 4);
      String name = ", " + count + " cells";
      Oscillation free = standingWave(amplitude, cells);
      Oscillation damped = standingWave(amplitude, cells, "viscosity=" + viscosity);
      findings.add(Finding.within(0.03, "period" + name, free.period() * period, period));
      findings.add(
          Finding.within(
              0.1, "energy after three periods" + name, free.peak(3.25), waveEnergy(amplitude)));
      findings.add(
          Finding.within(
              0.1,
              "share of it that viscosity leaves" + name,
              damped.peak(3.25) / damped.peak(0.25),
              Math.exp(-2 * lambsRate(viscosity) * 3 * period)));
    }
    return new Case.Result(findings, List.of());
  }

  /** The decay of the wave's amplitude, with the first correction for its boundary layer. */
  static double lambsRate(double viscosity) {
    double diffusion = viscosity * WAVENUMBER * WAVENUMBER;
    return 2 * diffusion * (1 - Math.sqrt(diffusion / (2 * WAVE_FREQUENCY)));
  }

  /** By how much the wave's surface is longer than a flat one, to fourth order in its slope. */
  static double waveEnergy(double amplitude) {
    double squared = Math.pow(amplitude * WAVENUMBER, 2);
    return 32 * (squared / 4 - 3 * squared * squared / 64);
  }

  /** A wave that starts at rest, on 32 by 24 cells unless that is overridden. */
  static Oscillation standingWave(double amplitude, String... overrides) {
    double period = 2 * Math.PI / WAVE_FREQUENCY;
    List<List<Double>> outline =
        Lists.join(
            List.of(List.of(32.0, 0.0), List.of(0.0, 0.0)),
            Lists.of(65, i -> List.of(i / 2.0, 16 + amplitude * Math.cos(WAVENUMBER * i / 2))));
    Scene scene =
        Scene.parse(
            """
            {fluid: liquid, cells: [32, 24], size: [32, 24], time: %s, gravity: [0, 0],
             surface_tension: 1, boundaries: {x: periodic, y: slip}, liquid: [{polygon: %s}]}
            """
                .formatted(3.5 * period, outline),
            overrides);
    return Oscillation.of(
        scene,
        period,
        simulation -> {},
        positions -> {
          double[] x = positions.entry(0).toDoubles();
          double[] y = positions.entry(1).toDoubles();
          return IntStream.range(0, x.length)
              .mapToDouble(i -> Math.cos(WAVENUMBER * x[i]) * Math.cosh(WAVENUMBER * y[i]))
              .sum();
        });
  }
}
