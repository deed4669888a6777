package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.testing.Subprocess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A command on two executors of one core each, which are processes of their own on loopback. */
final class SparkDriver implements AutoCloseable {
  final Process process;
  private final Path jars;
  private final Path log;

  SparkDriver(Path folder, Object[] words) throws IOException {
    jars = Files.createDirectories(folder.resolve("spark/jars"));
    log = folder.resolve("driver.log");
    List<String> ours = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (entry.endsWith(".jar")) {
        Files.createSymbolicLink(
            jars.resolve(Integer.toHexString(entry.hashCode()) + ".jar"), Path.of(entry));
      } else if (entry.endsWith("/classes")) {
        ours.add(entry);
      }
    }
    process =
        Subprocess.builder(
                Map.of(
                    "SPARK_HOME",
                    jars.getParent().toString(),
                    "SPARK_SCALA_VERSION",
                    "2.13",
                    "SPARK_LOCAL_IP",
                    "127.0.0.1",
                    "SPARK_LOCAL_HOSTNAME",
                    "localhost"),
                List.of(
                    "-Dsolenoid.jars=" + ours.get(0),
                    "-Dspark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1"),
                Main.class.getName(),
                Stream.concat(
                        Arrays.stream(words), Stream.of("--master", "local-cluster[2,1,1024]"))
                    .toArray())
            .redirectOutput(log.toFile())
            .start();
  }

  /** Kills an executor that is at work, which shows in its having loaded the kernels. */
  void killAnExecutor() {
    process
        .descendants()
        .filter(SparkDriver::hasLoadedKernels)
        .findFirst()
        .orElseThrow()
        .destroyForcibly();
  }

  private static boolean hasLoadedKernels(ProcessHandle executor) {
    try {
      return Files.readString(Path.of("/proc/" + executor.pid() + "/maps"))
          .contains("libjnisolenoid");
    } catch (IOException gone) {
      return false;
    }
  }

  /** Waits for its end, and returns what it printed. */
  String finish() throws IOException, InterruptedException {
    assertThat(process.waitFor(4, TimeUnit.MINUTES)).isTrue();
    return Files.readString(log);
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
    Arrays.stream(jars.toFile().listFiles()).forEach(File::delete);
  }
}
