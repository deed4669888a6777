package io.solenoid.app.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.util.SerializableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HadoopStoreTest {
  @Test
  void aLateAttemptLeavesTheFinishedFileAlone(@TempDir Path folder) throws IOException {
    HadoopStore store =
        new HadoopStore(folder.toUri(), new SerializableConfiguration(new Configuration()));
    boolean added =
        store.add(
            "run",
            late -> {
              late.write(2);
              assertThat(store.add("run", first -> first.write(1))).isTrue();
            });
    assertThat(added).isFalse();
    assertThat(store.list()).containsOnlyKeys("run");
    assertThat(store.read("run")).containsExactly(1);
    store.write("run", out -> out.write(3));
    assertThat(store.read("run")).containsExactly(3);
  }
}
