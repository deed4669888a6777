package io.solenoid.dataset.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/** This machine's threads. Small grids go one to a thread; a large one gets them all. */
public final class LocalWorkers implements Workers {
  private static final long LARGE = 1 << 20;

  @Override
  public List<Manifest.Run> fulfil(Scene scene, List<Order> orders, IntConsumer progress)
      throws IOException, InterruptedException {
    return each(scene, orders.size(), i -> () -> orders.get(i).fulfil(scene), progress);
  }

  /** Does some work on a scene so many times. At the first failure it stops the rest. */
  public static <R> List<R> each(
      Scene scene, int count, IntFunction<Callable<R>> work, IntConsumer progress)
      throws IOException, InterruptedException {
    int threads = NativeLibrary.threads();
    int workers = count < threads || scene.domain().grid().cellCount() >= LARGE ? 1 : threads;
    NativeLibrary.useThreads(threads / workers);
    ExecutorService pool = Executors.newFixedThreadPool(workers);
    try {
      CompletionService<R> done = new ExecutorCompletionService<>(pool);
      List<Future<R>> futures = Lists.of(count, i -> done.submit(work.apply(i)));
      for (int finished = 1; finished <= count; finished++) {
        done.take().get();
        progress.accept(finished);
      }
      List<R> results = new ArrayList<>();
      for (Future<R> future : futures) {
        results.add(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new IllegalStateException(e);
    } finally {
      pool.shutdownNow();
      pool.awaitTermination(1, TimeUnit.HOURS);
      NativeLibrary.useThreads(threads);
    }
  }
}
