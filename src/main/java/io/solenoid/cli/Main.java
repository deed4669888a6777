package io.solenoid.cli;

import io.solenoid.internal.Failures;
import io.solenoid.io.BadInputException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.InvalidPathException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code solenoid} command. It exits with 0 when done, 2 on bad input, and otherwise 1. */
@Command(
    name = "solenoid",
    description = "A differentiable fluid simulator for TensorFlow Java.",
    version = "Solenoid 0.1.0",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    subcommands = {
      RunCommand.class,
      DatasetCommand.class,
      ExportCommand.class,
      ViewCommand.class,
      SensitivityCommand.class,
      SolveCommand.class,
      CompareCommand.class,
      TrainCommand.class,
      EvaluateCommand.class,
      ValidateCommand.class,
      BenchCommand.class,
      MeasureCommand.class,
      DoctorCommand.class
    })
public final class Main {
  @Option(names = "--debug", scope = ScopeType.INHERIT, description = "Show stack traces.")
  private boolean debug;

  private Main() {}

  public static void main(String[] args) {
    int status = execute(writer(System.out), writer(System.err), args);
    // A cluster takes a driver that calls exit for one that failed.
    if (status != 0 || System.getProperty("spark.master") == null) {
      System.exit(status);
    }
  }

  private static PrintWriter writer(PrintStream stream) {
    return new PrintWriter(stream, true, Charset.defaultCharset());
  }

  static int execute(PrintWriter out, PrintWriter err, String... args) {
    Main main = new Main();
    CommandLine commands =
        new CommandLine(main)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler((error, command, parsed) -> main.report(error, err));
    try {
      return commands.execute(args);
    } catch (OutOfMemoryError | LinkageError error) {
      return main.report(error, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private int report(Throwable error, PrintWriter err) {
    if (debug) {
      error.printStackTrace(err);
    }
    err.println("solenoid: " + Failures.describe(error));
    boolean badInput = error instanceof BadInputException || error instanceof InvalidPathException;
    return badInput ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }
}
