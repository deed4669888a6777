package io.solenoid.cli;

import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.physics.Source;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.smoke.Sensitivity;
import io.solenoid.smoke.Simulation;
import io.solenoid.smoke.Smoke;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.tensorflow.TensorFlow;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "doctor", description = "Say what this machine can run, and why not the rest.")
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Override
  public Integer call() {
    check(
        "Java",
        () ->
            Runtime.version()
                + " on "
                + System.getProperty("os.name")
                + ", "
                + System.getProperty("os.arch"));
    check(
        "Processor",
        () ->
            Machine.processor() + ", " + Runtime.getRuntime().availableProcessors() + " available");
    check("Memory", () -> String.format(Locale.ROOT, "%.1f GB", Machine.memoryBytes() / 1e9));
    if (!check("TensorFlow", TensorFlow::version)) {
      return 1;
    }
    machine.prepare();
    check(
        "Native kernels",
        () ->
            NativeLibrary.problem()
                .map(problem -> "not available: " + problem)
                .orElseGet(
                    () ->
                        NativeLibrary.instructionSet() + ", threads: " + NativeLibrary.threads()));
    boolean usable = false;
    for (PressureSolver.Type type : PressureSolver.Type.values()) {
      PressureSolver solver = PressureSolver.of(type);
      if (type == PressureSolver.Type.AUTO) {
        check("Solver auto", () -> "chooses " + solver.resolvedType());
      } else {
        usable |= check("Solver " + type, () -> trial(solver));
      }
    }
    return usable ? 0 : 1;
  }

  /** Takes a step of a small plume, forward and back. */
  private static String trial(PressureSolver solver) {
    Smoke smoke =
        Smoke.on(Grid.of(24, 16))
            .source(Source.in(Sphere.at(12, 5).radius(3)).set(Scalar.DENSITY, 1))
            .buoyancy(Scalar.DENSITY, 0, 1)
            .solver(solver)
            .build();
    try (Simulation simulation = Simulation.start(smoke)) {
      simulation.step(1);
      Sensitivity.of(simulation, 1, step -> 1, () -> {});
      return String.format(
          Locale.ROOT,
          "ran a step and its gradient; largest divergence %.1e",
          simulation.statistics().get(0).maxDivergence());
    }
  }

  private boolean check(String subject, Supplier<String> finding) {
    String result;
    boolean passed = false;
    try {
      result = finding.get();
      passed = true;
    } catch (RuntimeException | LinkageError e) {
      result = "not available: " + Main.describe(e);
    }
    spec.commandLine().getOut().printf("%-18s%s%n", subject, result);
    return passed;
  }
}
