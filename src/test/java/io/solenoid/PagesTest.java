package io.solenoid;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every link of the manual leads somewhere, and every Java sample compiles. */
class PagesTest {
  private static final Pattern LINK = Pattern.compile("\\]\\(([^)\\s]+)\\)|src=\"([^\"]+)\"");
  private static final Pattern SAMPLE = Pattern.compile("(?s)```java\\n(.*?)```");

  /** What a sample may use without declaring it. */
  private static final String CONTEXT =
      """
      import io.solenoid.dataset.*; import io.solenoid.geometry.*; import io.solenoid.grid.*; import io.solenoid.io.*;
      import io.solenoid.liquid.*; import io.solenoid.physics.*; import io.solenoid.pressure.*; import io.solenoid.scene.*;
      import io.solenoid.simulation.*; import io.solenoid.spark.*; import io.solenoid.smoke.*; import io.solenoid.train.*; import io.solenoid.viewer.*;
      import java.io.*; import java.nio.file.*; import java.util.*; import javax.imageio.ImageIO;
      import org.tensorflow.*; import org.tensorflow.op.*; import org.tensorflow.types.*; import org.tensorflow.types.family.*;
      import org.tensorflow.framework.losses.MeanSquaredError;
      abstract class Context {
        String[] args; Graph graph; Session session; Ops tf, ops; Feeds feeds; Path folder; int batch; double dt, rate;
        Grid grid; Domain domain; Smoke smoke; SmokeState<TFloat32> start, state; Simulation simulation; Region box;
        Value amplitude; Operand<TFloat32> density, b, velocity, loss, viscosity, target; Velocity<TFloat32> u;
        Operand<TUint8> flags; Velocity<TFloat32> w; Network<TFloat32> net; FieldArray smokeField, error, us, vs, densities, rates;
        abstract <T extends TFloating> Velocity<T> drag(Ops tf, Domain domain, Velocity<T> u, Operand<T> density, Operand<T> rate);
      }
      """;

  private static List<Path> pages() throws IOException {
    List<Path> all = new ArrayList<>(List.of(Path.of("README.md")));
    for (String folder : List.of("docs", "models")) {
      try (Stream<Path> files = Files.walk(Path.of(folder))) {
        files.filter(file -> file.toString().endsWith(".md")).sorted().forEach(all::add);
      }
    }
    return all;
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceFirst("#+ ", "")
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\w -]", "")
                    .replace(' ', '-'))
        .toList();
  }

  @Test
  void linksLeadToFilesAndHeadings() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      for (Matcher link = LINK.matcher(Files.readString(page).replaceAll("(?s)```.*?```", ""));
          link.find(); ) {
        String[] parts = link.group(link.group(1) == null ? 2 : 1).split("#", -1);
        Path file = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
        if (!parts[0].startsWith("https:")
            && (!Files.exists(file) || (parts.length > 1 && !anchors(file).contains(parts[1])))) {
          broken.add(page + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void samplesCompile(@TempDir Path classes) throws IOException {
    StringBuilder source = new StringBuilder(CONTEXT);
    int count = 0;
    for (Path page : pages()) {
      for (Matcher sample = SAMPLE.matcher(Files.readString(page)); sample.find(); count++) {
        String code = sample.group(1);
        source.append(
            "abstract class Sample"
                + count
                + (code.startsWith("/**")
                    ? " {\n" + code + "}\n"
                    : " extends Context { void run() throws IOException {\n" + code + "}}\n"));
      }
    }
    JavaFileObject file =
        new SimpleJavaFileObject(URI.create("string:///Samples.java"), JavaFileObject.Kind.SOURCE) {
          @Override
          public CharSequence getCharContent(boolean ignoreErrors) {
            return source;
          }
        };
    DiagnosticCollector<JavaFileObject> faults = new DiagnosticCollector<>();
    boolean compiled =
        ToolProvider.getSystemJavaCompiler()
            .getTask(
                null,
                null,
                faults,
                List.of(
                    "-proc:none",
                    "-d",
                    classes.toString(),
                    "-cp",
                    System.getProperty("java.class.path")),
                null,
                List.of(file))
            .call();
    assertThat(compiled).as("%s", faults.getDiagnostics()).isTrue();
    assertThat(count).isGreaterThan(10);
  }
}
