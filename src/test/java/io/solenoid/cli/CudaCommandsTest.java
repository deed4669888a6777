package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.io.Npz;
import io.solenoid.testing.Subprocess;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;

/** The commands in processes of their own, which find another driver, or none. */
@EnabledOnOs(architectures = "amd64")
class CudaCommandsTest {
  @TempDir Path folder;

  private Subprocess run(Map<String, String> environment, String solver, String out)
      throws Exception {
    return Subprocess.run(
        environment,
        Main.class.getName(),
        "run",
        "wake",
        "--set",
        "cells=[96,24]",
        "--steps",
        2,
        "--no-preview",
        "--solver",
        solver,
        "--out",
        folder.resolve(out));
  }

  @Test
  void withoutADeviceCudaSaysSoAndAutoUsesTheCpu() throws Exception {
    Map<String, String> hidden = Map.of("CUDA_VISIBLE_DEVICES", "");
    Subprocess cuda = run(hidden, "cuda", "cuda");
    assertThat(cuda.status()).isEqualTo(1);
    assertThat(cuda.output()).contains("finds no device", "auto").doesNotContain("\tat ");
    assertThat(run(hidden, "auto", "auto").status()).isZero();
  }

  @Test
  void doctorSaysWhatIsMissing() throws Exception {
    // On a machine with a driver, that one is found.
    Subprocess doctor =
        Subprocess.run(
            Map.of("LD_LIBRARY_PATH", "", "CUDA_VISIBLE_DEVICES", ""),
            Main.class.getName(),
            "doctor");
    assertThat(doctor.status()).isZero();
    assertThat(doctor.output())
        .containsPattern(
            "CUDA +not available: NVIDIA's driver (.libcuda.so.1. could not be loaded|finds no"
                + " device)");
  }

  @Test
  void theOrderOfTheThreadsChangesNoBit() throws Exception {
    for (String order : new String[] {"forward", "reversed"}) {
      Subprocess run = run(Map.of("SOLENOID_STAND_IN_ORDER", order), "cuda", order);
      assertThat(run.status()).as(run.output()).isZero();
    }
    assertThat(Npz.read(folder.resolve("reversed/frame_000002.npz")).get("pressure").toFloats())
        .isEqualTo(Npz.read(folder.resolve("forward/frame_000002.npz")).get("pressure").toFloats());
  }
}
