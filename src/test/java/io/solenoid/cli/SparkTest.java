package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.Npz;
import io.solenoid.testing.Subprocess;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SparkTest extends CommandLineCase {

  @Test
  void aTaskWithoutABatchIsRefused() {
    Outcome outcome = solenoid("train shape --master local --out @model");
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains("no batch to share", "wake-corrector");
  }

  @Test
  @Tag("long")
  void theWeightsAreThoseOfALocalRunThoughAnExecutorIsLost()
      throws IOException, InterruptedException {
    String line = "train wake-corrector --steps 40 --out ";
    succeed(line + "@local");
    try (SparkDriver driver = new SparkDriver(folder, words(line + "@cluster"))) {
      await(driver.process, "cluster", "loss\\.svg");
      long empty = eventBytes(folder.resolve("cluster"));
      while (driver.process.isAlive() && eventBytes(folder.resolve("cluster")) == empty) {
        Thread.sleep(20);
      }
      driver.killAnExecutor();
      assertThat(driver.finish()).contains("Lost executor", "Wrote the model");
    }
    Map<String, FieldArray> shared = Npz.read(folder.resolve("cluster/model.npz"));
    Npz.read(folder.resolve("local/model.npz"))
        .forEach(
            (name, weights) ->
                assertThat(shared.get(name).toDoubles())
                    .as(name)
                    .containsExactly(weights.toDoubles(), within(1e-4)));
  }

  private static long eventBytes(Path run) {
    return Arrays.stream(run.toFile().listFiles())
        .filter(file -> file.getName().startsWith("events"))
        .mapToLong(File::length)
        .sum();
  }

  @Test
  @Tag("long")
  void aDatasetOnHdfsIsTheLocalOneAlsoWhenItIsMended() throws IOException, InterruptedException {
    String line = "dataset random-plume --steps 20 --runs 4 --out ";
    succeed(line + "@local");
    try (MiniDFSCluster cluster =
        new MiniDFSCluster.Builder(new Configuration(), folder.resolve("hdfs").toFile()).build()) {
      DistributedFileSystem hdfs = cluster.getFileSystem();
      org.apache.hadoop.fs.Path data = new org.apache.hadoop.fs.Path(cluster.getURI() + "/data");
      Map<String, String> loopback =
          Map.of("SPARK_LOCAL_IP", "127.0.0.1", "SPARK_LOCAL_HOSTNAME", "localhost");
      Object[] words = words(line + data + " --master local[2]");
      assertThat(Subprocess.run(loopback, Main.class.getName(), words).output())
          .contains("4 of them new");
      FileStatus[] runs = hdfs.listStatus(data, file -> file.getName().startsWith("run_"));
      hdfs.delete(runs[1].getPath(), false);
      assertThat(Subprocess.run(loopback, Main.class.getName(), words).output())
          .contains("1 of them new");
      Map<String, ByteBuffer> stored = new TreeMap<>();
      for (FileStatus file : hdfs.listStatus(data)) {
        try (InputStream in = hdfs.open(file.getPath())) {
          stored.put(file.getPath().getName(), ByteBuffer.wrap(in.readAllBytes()));
        }
      }
      assertThat(stored).isEqualTo(contents("local"));
    }
  }
}
