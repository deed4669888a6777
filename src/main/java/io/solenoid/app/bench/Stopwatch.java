package io.solenoid.app.bench;

import java.util.Arrays;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.tensorflow.proto.RunMetadata;

/** Times work, and the ops within it. */
public final class Stopwatch {
  private Stopwatch() {}

  public static double millis(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e6;
  }

  public static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  /** Adds a share of each op's milliseconds to the group that its name gives. */
  public static void addOps(
      RunMetadata trace, UnaryOperator<String> group, double share, Map<String, Double> sums) {
    trace.getStepStats().getDevStatsList().stream()
        .flatMap(device -> device.getNodeStatsList().stream())
        .forEach(
            node ->
                sums.merge(
                    group.apply(node.getNodeName()),
                    share * node.getAllEndRelNanos() / 1e6,
                    Double::sum));
  }
}
