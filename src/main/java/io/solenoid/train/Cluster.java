package io.solenoid.train;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;

/**
 * The processes on which a {@link ParallelTrainer} computes its gradients. {@code
 * io.solenoid.spark.SparkCluster} is one.
 */
public interface Cluster {
  /** What is done for each share. It may be repeated, and then gives the same result. */
  @FunctionalInterface
  interface Work<R extends Serializable> extends Serializable {
    /** The result for a share, counted from 0. */
    R run(int share) throws IOException;
  }

  /** How many shares it can work on at once. */
  int slots();

  /**
   * The results for so many shares, in their order. A share should stay in one process from call to
   * call, since another must first build its graph and make its data.
   */
  <R extends Serializable> List<R> run(int shares, Work<R> work);
}
