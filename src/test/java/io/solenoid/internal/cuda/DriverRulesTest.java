package io.solenoid.internal.cuda;

import static jcuda.driver.CUresult.CUDA_ERROR_INVALID_CONTEXT;
import static jcuda.driver.CUresult.CUDA_ERROR_INVALID_VALUE;
import static jcuda.driver.CUresult.CUDA_ERROR_NOT_FOUND;
import static jcuda.driver.CUresult.CUDA_SUCCESS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Grid;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Subprocess;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;

/**
 * UsageErrors that NVIDIA documents as errors. The stand-in must refuse them, as a real driver
 * does.
 */
@Tag("native")
@EnabledOnOs(architectures = "amd64")
class DriverRulesTest {
  private final Device device = Cuda.solver().device;

  private void withModule(Consumer<CUmodule> test) {
    device.inContext(
        () -> {
          CUmodule module = new CUmodule();
          assertThat(JCudaDriver.cuModuleLoadData(module, Ptx.load().text()))
              .isEqualTo(CUDA_SUCCESS);
          test.accept(module);
          return true;
        });
  }

  @Test
  void aContextIsCurrentOnOneThreadOnly() {
    FutureTask<Integer> elsewhere =
        new FutureTask<>(() -> JCudaDriver.cuMemAlloc(new CUdeviceptr(), 256));
    withModule(
        module -> {
          new Thread(elsewhere).start();
          assertThat(elsewhere)
              .succeedsWithin(Duration.ofMinutes(1))
              .isEqualTo(CUDA_ERROR_INVALID_CONTEXT);
        });
  }

  @Test
  void copiesAndFreesNeedLiveMemoryInRange() {
    withModule(
        module -> {
          long address = device.allocate(4 << 20);
          Pointer host = Pointer.to(new byte[8 << 20]);
          assertThat(JCudaDriver.cuMemcpyHtoD(Device.at(address), host, 4 << 20))
              .isEqualTo(CUDA_SUCCESS);
          assertThat(JCudaDriver.cuMemcpyHtoD(Device.at(address + 8), host, 4 << 20))
              .isEqualTo(CUDA_ERROR_INVALID_VALUE);
          device.free(address);
          assertThat(JCudaDriver.cuMemcpyDtoH(host, Device.at(address), 8))
              .isEqualTo(CUDA_ERROR_INVALID_VALUE);
          assertThat(JCudaDriver.cuMemFree(Device.at(address))).isEqualTo(CUDA_ERROR_INVALID_VALUE);
        });
  }

  @Test
  void aLaunchNeedsAnEntryOfThePtxAndStaysWithinTheLimits() {
    withModule(
        module -> {
          CUfunction turn = new CUfunction();
          assertThat(JCudaDriver.cuModuleGetFunction(turn, module, "turn"))
              .isEqualTo(CUDA_ERROR_NOT_FOUND);
          assertThat(JCudaDriver.cuModuleGetFunction(turn, module, "turn_f32"))
              .isEqualTo(CUDA_SUCCESS);
          Pointer arguments = Pointer.to(Pointer.to(new byte[256]), Pointer.to(new byte[256]));
          // Blocks along x and y, threads, and bytes of shared memory.
          for (int[] size :
              new int[][] {
                {0, 1, 256, 0}, {1, 65536, 256, 0}, {1, 1, 1025, 0}, {1, 1, 256, 49153}
              }) {
            assertThat(
                    JCudaDriver.cuLaunchKernel(
                        turn, size[0], size[1], 1, size[2], 1, 1, size[3], null, arguments, null))
                .isEqualTo(CUDA_ERROR_INVALID_VALUE);
          }
        });
  }

  @Test
  void argumentsOfOtherSizesThanThePtxNeverReachTheDriver() {
    withModule(
        module ->
            assertThatThrownBy(() -> device.launch("turn_f32", 1, new byte[8], new byte[36]))
                .hasMessageContaining("takes arguments of sizes"));
  }

  @Test
  void aKernelThatFollowsABadPointerFailsEveryLaterCallButNoClose() throws Exception {
    assertThat(Subprocess.run(Map.of(), BadPointer.class.getName()).output())
        .contains("cuMemcpyDtoH failed with CUDA_ERROR_ILLEGAL_ADDRESS")
        .contains("cuMemAlloc failed with CUDA_ERROR_ILLEGAL_ADDRESS")
        .containsPattern("earlier in this process, \\w+ failed with CUDA_ERROR_ILLEGAL_ADDRESS")
        .contains("The simulation closed");
  }

  /** It ends the context, so it needs a process of its own. */
  static final class BadPointer {
    public static void main(String[] args) {
      Simulation simulation =
          Simulation.start(Smoke.on(Grid.of(6, 4)).solver(PressureSolver.cuda()).build());
      simulation.step(1);
      Device device = new Device();
      device.inContext(
          () -> {
            long address = device.allocate(4);
            byte[] nullPointers = new byte[Ptx.load().parameterSizes("turn_f32").get(0)];
            device.launch(
                "turn_f32",
                1,
                nullPointers,
                new Shape(2, List.of(4, 4, 1), List.of(0, 0, 0)).struct().toBytes());
            for (Runnable call :
                List.<Runnable>of(
                    () -> device.downloadInts(address, 1), () -> device.allocate(4))) {
              try {
                call.run();
              } catch (DriverException e) {
                System.out.println(e.getMessage());
              }
            }
            return true;
          });
      for (int attempt = 0; attempt < 2; attempt++) {
        try {
          simulation.step(1);
        } catch (RuntimeException e) {
          System.out.println(e.getMessage());
        }
      }
      simulation.close();
      System.out.println("The simulation closed");
    }
  }
}
