package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Failures;
import io.solenoid.testing.Subprocess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryLimitTest extends CommandLineCase {
  /** The first cannot fit by the estimate. The second passes that, and then runs out. */
  @ParameterizedTest
  @CsvSource({"300, 2, ulimit", "200, 1, Out of memory"})
  void aGridBeyondUlimitEndsWithAMessage(int cells, int status, String message)
      throws IOException, InterruptedException {
    Subprocess run =
        limited(
            1_300_000,
            "Serial",
            Main.class,
            "run",
            "plume-3d",
            "--set",
            "cells=" + List.of(cells, cells, cells),
            "--steps",
            1,
            "--out",
            folder.resolve("out"));
    assertThat(run.output()).contains(message).doesNotContain("RunOptions");
    assertThat(run.status()).isEqualTo(status);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Serial", "Parallel"})
  void fieldsThatFillTheHeapBeyondUlimitEndWithAnError(String collector)
      throws IOException, InterruptedException {
    Subprocess run = limited(600_000, collector, Hoard.class);
    assertThat(run.output()).contains("raise the process's limit");
    assertThat(run.status()).isZero();
  }

  /** Keeps fields until it is told that there is no room. */
  static final class Hoard {
    public static void main(String[] arguments) {
      List<FieldArray> fields = new ArrayList<>();
      float[] values = new float[4_000_000];
      try {
        while (fields.size() < 100) {
          fields.add(FieldArray.of(values, values.length));
        }
      } catch (OutOfMemoryError error) {
        System.out.println(Failures.describe(error));
      }
    }
  }

  private Subprocess limited(int kilobytes, String collector, Class<?> main, Object... arguments)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        Subprocess.builder(
            Map.of(),
            List.of(
                "-XX:+Use" + collector + "GC",
                "-XX:ActiveProcessorCount=2",
                "-XX:ErrorFile=" + folder.resolve("crash.log"),
                "-Xms32m",
                "-Xmx4g"),
            main.getName(),
            arguments);
    builder
        .command()
        .addAll(0, List.of("bash", "-c", "ulimit -d " + kilobytes + " && exec \"$@\"", "-"));
    return Subprocess.finish(builder.start());
  }
}
