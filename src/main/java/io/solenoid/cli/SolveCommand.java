package io.solenoid.cli;

import io.solenoid.cli.run.OutputFile;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.io.BadInputException;
import io.solenoid.pressure.MatrixLayout;
import io.solenoid.pressure.Preconditioner;
import io.solenoid.pressure.PressureSolver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "solve",
    description = "Solve one pressure Poisson equation, given as NumPy arrays.")
final class SolveCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Parameters(
      paramLabel = "PROBLEM.npz",
      description = "Holds rhs, and flags two larger on each axis: 0 solid, 1 fluid, 2 air.")
  private Path file;

  @Option(names = "--out", paramLabel = "FILE.npz", required = true, description = "The result.")
  private Path out;

  @Option(names = "--solver", paramLabel = "TYPE", description = "${COMPLETION-CANDIDATES}.")
  private PressureSolver.Type type = PressureSolver.Type.AUTO;

  @Option(names = "--tolerance", paramLabel = "T", description = "Default: ${DEFAULT-VALUE}.")
  private double tolerance = PressureSolver.auto().tolerance();

  @Option(
      names = "--layout",
      paramLabel = "NAME",
      description = "For cuda: ${COMPLETION-CANDIDATES}.")
  private MatrixLayout layout = MatrixLayout.AUTO;

  @Option(
      names = "--preconditioner",
      paramLabel = "NAME",
      description = "For cuda: ${COMPLETION-CANDIDATES}.")
  private Preconditioner preconditioner = PressureSolver.cuda().preconditioner();

  @Option(
      names = "--sweeps",
      paramLabel = "N",
      description = "For jacobi and mehrstellen. Default: ${DEFAULT-VALUE}.")
  private int sweeps = PressureSolver.auto().sweeps();

  @Override
  public Integer call() throws IOException {
    if (layout != MatrixLayout.AUTO && type != PressureSolver.Type.CUDA) {
      throw new BadInputException("--layout is for the cuda solver. Add --solver cuda.");
    }
    PressureSolver solver =
        Machine.blame("--tolerance", () -> PressureSolver.of(type).withTolerance(tolerance))
            .withSweeps(Machine.atLeast(1, sweeps, "--sweeps"))
            .withLayout(layout)
            .withPreconditioner(preconditioner);
    Problem problem = Problem.read(file);
    if (type == PressureSolver.Type.CUDA) {
      Machine.blame(
          "--layout", () -> Plan.layout(solver.settings().layout(), problem.grid(), false));
    }
    OutputFile.prepare(out, List.of(file));
    machine.prepare();
    Problem.Answer answer = problem.solve(solver);
    FrameFile.empty()
        .put("pressure", answer.pressure())
        .put("iterations", answer.iterations())
        .put("residual", answer.residual())
        .write(out);
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "Wrote %s: %s took %d iterations to a residual of %.2g%n",
            out,
            type,
            answer.iterations(),
            answer.residual().get());
    return 0;
  }
}
