package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in this process. */
abstract class CommandLineCase {
  @TempDir Path folder;

  record Outcome(int status, String out, String err) {}

  /** Words are split at spaces, and @ stands for the test's folder. */
  Outcome solenoid(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words =
        Arrays.stream(line.split(" ", -1))
            .map(word -> word.replace("@", folder + "/"))
            .toArray(String[]::new);
    int status = Main.execute(new PrintWriter(out), new PrintWriter(err), words);
    return new Outcome(status, out.toString(), err.toString());
  }

  String succeed(String line) {
    Outcome outcome = solenoid(line);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return outcome.out();
  }

  /** Each file's bytes by its name. */
  Map<String, ByteBuffer> contents(String name) throws IOException {
    Map<String, ByteBuffer> contents = new TreeMap<>();
    for (File file : folder.resolve(name).toFile().listFiles()) {
      contents.put(file.getName(), ByteBuffer.wrap(Files.readAllBytes(file.toPath())));
    }
    return contents;
  }

  /** Waits for a folder to hold a file whose name fits, while a process lives. */
  void await(Process process, String name, String pattern) throws InterruptedException {
    for (long end = System.nanoTime() + 120_000_000_000L; ; Thread.sleep(2)) {
      String[] names = folder.resolve(name).toFile().list();
      if (names != null && Arrays.stream(names).anyMatch(file -> file.matches(pattern))) {
        return;
      }
      assertThat(process.isAlive() && System.nanoTime() < end)
          .as("waiting for %s", pattern)
          .isTrue();
    }
  }

  Object[] words(String line) {
    return Arrays.stream(line.split(" ", -1))
        .map(word -> word.replace("@", folder + "/"))
        .toArray();
  }
}
