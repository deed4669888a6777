package io.solenoid.internal.render;

import static java.util.stream.Collectors.joining;

import io.solenoid.internal.Lists;
import java.util.List;
import java.util.regex.Pattern;

/** Rows of text under a header, for a terminal or a spreadsheet. */
public record Table(List<String> header, List<List<String>> rows) {
  private static final Pattern FORMULA =
      Pattern.compile("(?s)(?!-?[\\d.]+([eE][-+]?\\d+)?%?$)\\s*[=+@-].*");

  private List<List<String>> lines() {
    return Lists.join(List.of(header), rows);
  }

  /** In columns: the first to the left, the others to the right. */
  public String toText() {
    List<Integer> widths =
        Lists.of(
            header.size(),
            c -> lines().stream().mapToInt(line -> line.get(c).length()).max().orElse(0));
    return lines().stream()
        .map(
            line ->
                Lists.of(
                    line.size(),
                    c -> {
                      String gap = " ".repeat(widths.get(c) - line.get(c).length());
                      return c == 0 ? line.get(c) + gap : gap + line.get(c);
                    }))
        .map(cells -> String.join("  ", cells).stripTrailing() + "\n")
        .collect(joining());
  }

  /** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
  public String toCsv() {
    return lines().stream()
        .map(line -> line.stream().map(Table::field).collect(joining(",", "", "\n")))
        .collect(joining());
  }

  private static String field(String cell) {
    String text = FORMULA.matcher(cell).matches() ? "'" + cell : cell;
    return text.matches("[^\",\r\n]*") ? text : '"' + text.replace("\"", "\"\"") + '"';
  }
}
