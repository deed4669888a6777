package io.solenoid.cli;

import io.solenoid.app.Host;
import io.solenoid.app.compare.GpuCheck;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.internal.Failures;
import io.solenoid.internal.cuda.Cuda;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.Progress;
import io.solenoid.internal.runtime.Memory;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.tensorflow.TensorFlow;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "doctor", description = "Say what this machine can run, and why not the rest.")
final class DoctorCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Option(
      names = "--gpu-report",
      paramLabel = "FILE",
      description =
          "Check and time the CUDA solver against the CPU instead, and write a report to send.")
  private @Nullable Path gpuReport;

  @Override
  public Integer call() throws IOException {
    if (gpuReport != null) {
      return checkGpu(gpuReport);
    }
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
        () -> Host.processor() + ", " + Runtime.getRuntime().availableProcessors() + " available");
    check("Memory", () -> String.format(Locale.ROOT, "%.1f GB", Memory.physicalBytes() / 1e9));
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
    check("CUDA", DoctorCommand::cuda);
    boolean usable = false;
    for (PressureSolver.Type type : PressureSolver.Type.values()) {
      if (type == PressureSolver.Type.AUTO) {
        check("Solver auto", DoctorCommand::choice);
      } else if (type != PressureSolver.Type.CUDA || Cuda.problem().isEmpty()) {
        usable |= check("Solver " + type, () -> trial(type));
      }
    }
    return usable ? 0 : 1;
  }

  private static String cuda() {
    return Cuda.problem()
        .map(problem -> "not available: " + problem)
        .orElseGet(
            () ->
                Cuda.deviceName()
                    + (Cuda.isStandIn()
                        ? ": no GPU; it runs the kernels on the CPU, for tests"
                        : ""));
  }

  private static String choice() {
    return NativeLibrary.problem().isPresent()
        ? "chooses graph"
        : "chooses direct for an empty box, else multigrid";
  }

  private int checkGpu(Path file) throws IOException {
    OutputFile.prepare(file, List.of());
    machine.prepare();
    Cuda.require();
    GpuCheck check;
    try (Progress progress = new Progress(spec.commandLine().getErr(), GpuCheck.size())) {
      check = new GpuCheck(progress::advance);
    }
    AtomicFile.write(file, check.report());
    spec.commandLine().getOut().println(check.report() + "Wrote " + file);
    return check.passed() ? 0 : 1;
  }

  /** Takes a step of a small plume, forward and back. */
  private static String trial(PressureSolver.Type type) {
    Scene scene =
        Scene.parse(
            "{cells: [24, 16], steps: 2, buoyancy: {density: [0, 1]},"
                + " sources: [{sphere: {center: [12, 5], radius: 3}, set: {density: 1}}]}",
            "solver=" + type);
    Sensitivity.of(scene, new PrintWriter(Writer.nullWriter()));
    try (Simulation simulation = scene.start()) {
      simulation.step(1);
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
      result = "not available: " + Failures.describe(e);
    }
    spec.commandLine().getOut().printf("%-20s%s%n", subject, result);
    return passed;
  }
}
