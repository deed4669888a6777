package io.solenoid.dataset.internal;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntConsumer;

/**
 * The work on one run, on any machine.
 *
 * @param written whether its file is there already, and only needs its checksum
 */
public record Order(Job job, Store store, int run, boolean written) implements Serializable {
  /** Gives up between two steps if the thread is interrupted. */
  public Manifest.Run fulfil(Scene scene) throws IOException {
    String file = job.fileOf(run);
    long seed = job.seedOf(run);
    Map<String, Double> parameters = new LinkedHashMap<>(scene.parameters(seed));
    Checksum[] checksum = new Checksum[1];
    AtomicFile.Contents contents =
        out -> {
          checksum[0] = new Checksum(out);
          try (Shard shard = job.shard(checksum[0], run, parameters)) {
            simulate(scene, seed, shard);
            shard.finish();
          } catch (UncheckedIOException e) {
            throw e.getCause();
          } catch (BadInputException e) {
            throw new BadInputException(blame(e, parameters), e);
          } catch (IllegalStateException e) {
            throw new IllegalStateException(blame(e, parameters), e);
          }
        };
    if (written || !store.add(file, contents)) {
      checksum[0] = Checksum.of(store.open(file));
    }
    return new Manifest.Run(
        file, Long.toString(seed), parameters, checksum[0].bytes(), checksum[0].hex());
  }

  private String blame(RuntimeException e, Map<String, Double> parameters) {
    return e.getMessage() + " This was run " + run + ", which drew " + parameters + ".";
  }

  private void simulate(Scene scene, long seed, Shard shard) {
    try (Simulation simulation = scene.start(seed)) {
      IntConsumer keep =
          step -> {
            try {
              if (Thread.currentThread().isInterrupted()) {
                throw new InterruptedIOException("it was stopped");
              }
              if (step >= job.warmUp() && (step - job.warmUp()) % job.every() == 0) {
                shard.add(step, simulation.time(), simulation.frame(0));
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          };
      keep.accept(0);
      scene.schedule().run(simulation, keep);
    }
  }
}
