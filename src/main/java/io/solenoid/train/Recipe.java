package io.solenoid.train;

import io.solenoid.dataset.Dataset;
import io.solenoid.dataset.internal.Job;
import io.solenoid.grid.Grid;
import io.solenoid.scene.Scene;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.types.TFloat64;

/** The settings of a {@link DataStream}, which decide every one of its batches. */
record Recipe(
    Scene scene,
    @Nullable Dataset dataset,
    long seed,
    int batch,
    int window,
    int warmUp,
    int every,
    int coarsening,
    boolean pairs,
    int runs,
    int passes,
    boolean balanced,
    Share share) {
  Grid fine() {
    return scene.domain().grid();
  }

  Grid coarse() {
    Grid fine = fine();
    return coarsening == 1
        ? fine
        : Grid.of(IntStream.range(0, fine.dims()).map(a -> fine.cells(a) / coarsening).toArray())
            .withSize(IntStream.range(0, fine.dims()).mapToDouble(fine::size).toArray());
  }

  /** Of one run. A last step that the scene's time cuts short is left out. */
  int frames() {
    int steps =
        scene.schedule().steps() - (scene.schedule().dt(scene.schedule().steps()) == dt() ? 0 : 1);
    return Math.max(0, steps - warmUp) / every;
  }

  /** The places in a round of the runs that this stream simulates. */
  List<Integer> ownRuns() {
    return IntStream.range(0, runs).filter(share::owns).boxed().toList();
  }

  double dt() {
    return scene.schedule().dt();
  }

  int windowsARun() {
    return frames() - window + 1;
  }

  /** In one pass over a round's windows. */
  int batchesAPass() {
    return (int) ((long) runs * windowsARun() / batch);
  }

  void check() {
    if (scene.schedule().adapts()) {
      throw new IllegalArgumentException(
          "A stream's frames must be evenly spaced. Give the scene a dt in place of cfl.");
    }
    if (IntStream.range(0, fine().dims()).anyMatch(a -> fine().cells(a) % coarsening != 0)) {
      throw new IllegalArgumentException(
          "A %s grid cannot be coarsened %s times. Choose a factor that divides each axis."
              .formatted(fine(), coarsening));
    }
    if (scene.isLiquid() && (dataset != null || coarsening > 1)) {
      throw new IllegalArgumentException(
          "A stream simulates a liquid, and keeps its grid, since each particle stands for a fixed"
              + " part of a cell. Use DataStream.of(scene), without coarsen or pairs.");
    }
    if (dataset != null) {
      Job job = dataset.job();
      if (every % job.every() != 0
          || warmUp + every < job.warmUp()
          || (warmUp - job.warmUp()) % job.every() != 0) {
        throw new IllegalArgumentException(
            "The dataset has the steps %s, %s, %s and so on. Choose a warm-up and a spacing of frames that fall on those."
                .formatted(
                    job.warmUp(), job.warmUp() + job.every(), job.warmUp() + 2 * job.every()));
      }
    }
    if (windowsARun() < 1) {
      throw new IllegalArgumentException(
          "A window of %s frames does not fit in a run of %s. Give the scene more steps, or shorten the warm-up or the window."
              .formatted(window, frames()));
    }
    if (batchesAPass() < 1) {
      throw new IllegalArgumentException(
          "A batch of %s needs more than the %s windows of a round. Raise the runs, or the scene's steps."
              .formatted(batch, runs * windowsARun()));
    }
    double cells = (double) coarse().cellCount() + (double) (pairs ? fine().cellCount() : 0);
    double bytes =
        2
            * cells
            * share.runsOf(runs)
            * frames()
            * (fine().dims()
                + 3
                + (scene.isLiquid() ? fine().dims() * Math.pow(2, fine().dims()) : 0))
            * (scene.precision() == TFloat64.class ? 8 : 4);
    if (bytes > Runtime.getRuntime().maxMemory()) {
      throw new IllegalArgumentException(
          "Two rounds of frames need about %s MB, more than Java's heap. Lower the runs, keep fewer frames with every(), or raise -Xmx."
              .formatted(Math.round(bytes / 1e6)));
    }
  }

  /** Equal for streams of the same rounds. A training run may go on in another order, or shares. */
  String fingerprint() {
    return "%s %s %s %s %s %s %s %s %s %s"
        .formatted(
            dataset == null ? scene.document().fingerprint() : dataset.job() + " " + dataset.runs(),
            seed,
            batch,
            window,
            warmUp,
            every,
            coarsening,
            pairs,
            runs,
            passes);
  }
}
