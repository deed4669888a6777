package io.solenoid.cli;

import io.solenoid.app.Host;
import io.solenoid.app.compare.Comparison;
import io.solenoid.app.compare.Report;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.internal.Lists;
import io.solenoid.internal.cuda.Cuda;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.Progress;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "compare",
    description = "Solve a scene's pressure Poisson equation with every solver and matrix layout.")
final class CompareCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Parameters(
      paramLabel = "SCENE",
      description = "Files or built-in names. Default: plume, plume-3d and eight-jets.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Override a key of the scenes, such as cells=[128,128].")
  private List<String> overrides = new ArrayList<>();

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "The step whose system is solved. Default: ${DEFAULT-VALUE}.")
  private int steps = 20;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "Runs to take the median of. Default: ${DEFAULT-VALUE}.")
  private int repeats = 5;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "For compare.csv and compare.html. Default: ${DEFAULT-VALUE}.")
  private Path out = Path.of("out", "compare");

  @Option(
      names = "--most-cells",
      paramLabel = "N",
      description =
          "Coarsen a larger system. Default: no limit, but 16384 on the stand-in CUDA driver.")
  private @Nullable Integer mostCells;

  @Option(
      names = "--bandwidth",
      paramLabel = "GB/S",
      description =
          "Of the GPU whose times the stand-in CUDA driver's counts are to model. Default:"
              + " ${DEFAULT-VALUE}.")
  private int bandwidth = Report.USUAL_BANDWIDTH;

  @Override
  public Integer call() throws IOException {
    Machine.atLeast(1, bandwidth, "--bandwidth");
    Machine.atLeast(1, repeats, "--repeats");
    // The scene's own solver may be one that this machine lacks.
    List<String> settings =
        Lists.join(
            overrides,
            List.of("steps=" + Machine.atLeast(1, steps, "--steps"), "solver.type=auto"));
    List<String> chosen = names.isEmpty() ? List.of("plume", "plume-3d", "eight-jets") : names;
    List<Scene> scenes =
        chosen.stream().map(name -> Scene.load(name, settings.toArray(String[]::new))).toList();
    Path csv = out.resolve("compare.csv");
    Path html = out.resolve("compare.html");
    for (Path file : List.of(csv, html)) {
      OutputFile.prepare(
          file, scenes.stream().flatMap(scene -> scene.document().files().stream()).toList());
    }
    machine.prepare();
    Greetings.skipXla();
    int usual = Cuda.problem().isEmpty() && Cuda.isStandIn() ? 16_384 : Integer.MAX_VALUE;
    int limit = mostCells == null ? usual : Machine.atLeast(64, mostCells, "--most-cells");
    List<Comparison> comparisons =
        Lists.of(scenes.size(), i -> new Comparison(chosen.get(i), scenes.get(i), repeats, limit));
    try (Progress progress =
        new Progress(
            spec.commandLine().getErr(), comparisons.stream().mapToInt(Comparison::size).sum())) {
      comparisons.forEach(comparison -> comparison.run(progress::advance));
    }
    Report report = new Report(Host.summary(), bandwidth, comparisons);
    spec.commandLine().getOut().print(report.toText());
    AtomicFile.write(csv, report.toCsv());
    AtomicFile.write(html, report.toHtml());
    spec.commandLine().getOut().printf("%nWrote %s and %s%n", csv, html);
    return 0;
  }
}
