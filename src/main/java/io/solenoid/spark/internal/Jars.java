package io.solenoid.spark.internal;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;

/** The jars that executors need beside Spark's own. */
final class Jars {
  private Jars() {}

  /** Those that the launcher names, as Spark takes them. A folder of classes is packed first. */
  static String forExecutors() throws IOException {
    List<String> jars = new ArrayList<>();
    for (String entry : System.getProperty("solenoid.jars", "").split(File.pathSeparator, -1)) {
      if (!entry.isEmpty()) {
        Path path = Path.of(entry);
        jars.add((Files.isDirectory(path) ? packed(path) : path).toUri().toString());
      }
    }
    return String.join(",", jars);
  }

  private static Path packed(Path classes) throws IOException {
    Path folder = Files.createTempDirectory("solenoid");
    Path jar = folder.resolve("solenoid-classes.jar");
    folder.toFile().deleteOnExit();
    jar.toFile().deleteOnExit();
    try (JarOutputStream out =
            new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)));
        Stream<Path> files = Files.walk(classes)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        out.putNextEntry(new ZipEntry(classes.relativize(file).toString()));
        Files.copy(file, out);
      }
    }
    return jar;
  }
}
