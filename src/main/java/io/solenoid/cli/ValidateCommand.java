package io.solenoid.cli;

import io.solenoid.app.validate.Case;
import io.solenoid.app.validate.Finding;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.render.Chart;
import io.solenoid.internal.render.Html;
import io.solenoid.internal.render.Table;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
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
    name = "validate",
    description = "Validate the solver against exact solutions and published results.")
final class ValidateCommand implements Callable<Integer> {
  private static final List<String> HEADER =
      List.of("case", "quantity", "measured", "reference", "error", "tolerance", "within");

  /** Programs read the file by these names, so they stay. */
  private static final List<String> CSV_HEADER =
      Lists.join(HEADER.subList(0, 5), List.of("target", "met"));

  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Parameters(
      paramLabel = "CASE",
      description = "Cases, or the starts of their names. Default: all.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--coarse", description = "Use small grids, which may exceed the tolerances.")
  private boolean coarse;

  @Option(names = "--out", paramLabel = "DIR", description = "Default: ${DEFAULT-VALUE}.")
  private Path out = Path.of("out", "validate");

  /** Exits with 1 if a case exceeds its tolerance on its full grid. */
  @Override
  public Integer call() throws IOException {
    List<Case> cases = chosen();
    OutputFile.createFolder(out);
    machine.prepare();
    List<List<String>> rows = new ArrayList<>();
    List<Chart> charts = new ArrayList<>();
    boolean met = true;
    for (Case each : cases) {
      long start = System.nanoTime();
      Case.Result result = attempt(each);
      spec.commandLine()
          .getErr()
          .printf(Locale.ROOT, "%s: %.0f s%n", each.name(), (System.nanoTime() - start) / 1e9);
      result
          .findings()
          .forEach(finding -> rows.add(Lists.join(List.of(each.name()), cells(finding))));
      met &= result.findings().stream().allMatch(Finding::met);
      for (Chart chart : result.charts()) {
        charts.add(chart);
        AtomicFile.write(out.resolve(each.name() + ".svg"), chart.toSvg());
      }
    }
    Table table = new Table(HEADER, rows);
    Html page = new Html("Solenoid against known answers" + (coarse ? ", on coarse grids" : ""));
    page.table(table);
    charts.forEach(page::chart);
    AtomicFile.write(out.resolve("validate.html"), page.toString());
    AtomicFile.write(out.resolve("validate.csv"), new Table(CSV_HEADER, rows).toCsv());
    spec.commandLine()
        .getOut()
        .printf("%s%nWrote validate.html, validate.csv and the plots to %s%n", table.toText(), out);
    return met || coarse ? 0 : 1;
  }

  /** A case that fails must not cost the results of the others. */
  private Case.Result attempt(Case each) {
    try {
      return each.run().apply(coarse);
    } catch (IllegalStateException | BadInputException e) {
      spec.commandLine().getErr().println(each.name() + ": " + e.getMessage());
      return new Case.Result(
          List.of(new Finding("the run", Double.NaN, 0, "", "ends", false)), List.of());
    }
  }

  private List<Case> chosen() {
    List<String> known = Case.all().stream().map(Case::name).toList();
    for (String name : names) {
      if (known.stream().noneMatch(each -> each.startsWith(name))) {
        throw new BadInputException("There is no case '" + name + "'. Choose from " + known + ".");
      }
    }
    return Case.all().stream()
        .filter(
            each ->
                names.isEmpty()
                    || names.contains(each.name())
                    || names.stream()
                        .anyMatch(name -> !known.contains(name) && each.name().startsWith(name)))
        .toList();
  }

  private static List<String> cells(Finding finding) {
    return List.of(
        finding.quantity(),
        String.format(Locale.ROOT, "%.4g", finding.measured()),
        finding.reference() == 0 ? "" : String.format(Locale.ROOT, "%.4g", finding.reference()),
        finding.error().replace("+", ""),
        finding.tolerance(),
        finding.tolerance().isEmpty() ? "" : finding.met() ? "yes" : "NO");
  }
}
