package io.solenoid.internal.file;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.Npz;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
  @Test
  void rowsBeyondTheLimitComeBackInOrder(@TempDir Path folder) throws IOException {
    try (Spool spool = new Spool(40)) {
      for (int i = 0; i < 4; i++) {
        spool.add(FieldArray.of(new double[] {2 * i, 2 * i + 1}, 1, 2));
      }
      new Npz().put("a", spool).write(folder.resolve("a.npz"));
    }
    FieldArray read = Npz.read(folder.resolve("a.npz")).get("a");
    assertThat(read.shape()).containsExactly(4, 2);
    assertThat(read.toDoubles()).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
  }
}
