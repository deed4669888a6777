package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.dataset.Dataset;
import io.solenoid.io.Npz;
import io.solenoid.train.DataStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FreeBodyCommandsTest extends CommandLineCase {
  @BeforeEach
  void writeScene() throws IOException {
    Files.writeString(
        folder.resolve("scene.yaml"),
        "{cells: [28, 24], dt: 0.5, gravity: [0, -0.1], obstacles: [{sphere: {center: [5, 5],"
            + " radius: 2}}, {box: {min: [12, 12], max: [20, 17]}, angle: 0.3, free: {mass_ratio:"
            + " {uniform: [2, 3]}}}]}");
  }

  @Test
  void aResumedRunHasTheSamePosesAndColumns() throws IOException {
    String line =
        "run @scene.yaml --no-preview --every 4 --vtk --measure moments,correlation --out ";
    succeed(line + "@whole --steps 8");
    succeed(line + "@parts --steps 4");
    succeed(line + "@parts --steps 8 --resume");
    assertThat(folder.resolve("parts/frame_000008.npz"))
        .hasSameBinaryContentAs(folder.resolve("whole/frame_000008.npz"));
    List<String> rows = Files.readAllLines(folder.resolve("parts/stats.csv"));
    assertThat(rows.get(0))
        .endsWith("total_density,center_x_1,center_y_1,velocity_x_1,velocity_y_1,angle_1,spin_1");
    String[] last = rows.get(8).split(",", -1);
    double height =
        Npz.read(folder.resolve("whole/frame_000008.npz")).get("body_centers").get(0, 1);
    assertThat(Double.parseDouble(last[last.length - 5])).isEqualTo(height).isLessThan(14.4);
  }

  @Test
  void aDatasetAndASensitivityHoldTheBodies() {
    succeed("dataset @scene.yaml --steps 4 --every 2 --runs 2 --out @data");
    Dataset data = Dataset.open(folder.resolve("data"));
    assertThat(data.read(1).get("body_velocities").shape()).containsExactly(3, 1, 2);
    try (DataStream stream = DataStream.of(data).batch(2).open()) {
      assertThat(stream.next().frames().get(0).get("body_velocities").get(0, 0, 1)).isNegative();
    }
    succeed("sensitivity @scene.yaml --steps 3 --out @gradient.npz");
    assertThat(Npz.read(folder.resolve("gradient.npz")).get("body_velocities").get(0, 1))
        .isNegative();
  }
}
