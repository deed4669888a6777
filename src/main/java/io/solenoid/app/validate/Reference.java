package io.solenoid.app.validate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** A published table. Its file among the resources gives the citation. */
record Reference(List<String> header, List<List<String>> rows) {
  static Reference read(String name) {
    try (InputStream in =
        Objects.requireNonNull(Reference.class.getResourceAsStream(name + ".csv"))) {
      List<List<String>> lines =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .map(line -> List.of(line.split(",", -1)))
              .toList();
      return new Reference(lines.get(0), lines.subList(1, lines.size()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  double[] column(String name) {
    return rows.stream()
        .mapToDouble(row -> Double.parseDouble(row.get(header.indexOf(name))))
        .toArray();
  }

  /** In the row that starts with these cells. */
  double value(String column, String... start) {
    return new Reference(
            header,
            rows.stream()
                .filter(row -> row.subList(0, start.length).equals(List.of(start)))
                .toList())
        .column(column)[0];
  }
}
