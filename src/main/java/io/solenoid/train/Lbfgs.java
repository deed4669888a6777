package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.train.LineSearch.Trial;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * L-BFGS with a line search, for inverse problems: losses that are smooth, and the same in every
 * run. It changes variables of a session, and leaves them at the best point that it found. A trial
 * point at which the simulation fails counts as too far.
 *
 * <pre>{@code
 * List<Double> losses = Lbfgs.of(session, loss, List.of(viscosity)).minimize(50, feeds);
 * }</pre>
 */
public final class Lbfgs {
  /** The pairs of a step and the change of the gradient that estimate the inverse Hessian. */
  private static final int HISTORY = 20;

  @SuppressWarnings("ArrayRecordComponent")
  private record Pair(double[] step, double[] change, double curvature) {}

  private record Slope(double loss, List<Tensor> gradients) {}

  private final Variables variables;
  private final Function<Feeds, Slope> objective;
  private int evaluations;

  private Lbfgs(
      Session session, List<? extends GradAndVar<?>> gradients, Function<Feeds, Slope> objective) {
    Counts.atLeast(1, gradients.size(), "number of variables");
    variables = new Variables(session, gradients.stream().map(GradAndVar::getVariable).toList());
    this.objective = objective;
  }

  /** For the sum of a loss, over these variables. */
  public static Lbfgs of(
      Session session, Operand<? extends TFloating> loss, List<? extends Operand<?>> variables) {
    List<GradAndVar<? extends TType>> gradients = Optimizers.gradients(loss, variables);
    List<Operand<?>> fetched = Lists.join(fetchable(session, gradients), List.of(loss));
    return new Lbfgs(
        session,
        gradients,
        feeds -> {
          List<Tensor> values = feeds.run(session, runner -> Tensors.fetch(runner, fetched));
          try (Tensor last = values.remove(values.size() - 1)) {
            return new Slope(
                Arrays.stream(FieldArray.copyOf((TFloating) last).toDoubles()).sum(), values);
          }
        });
  }

  /** For a rollout's loss after so many steps, over all its variables. */
  public static Lbfgs of(Session session, Rollout rollout, int steps) {
    List<GradAndVar<? extends TType>> gradients = rollout.gradients();
    List<Operand<?>> fetched = fetchable(session, gradients);
    return new Lbfgs(
        session,
        gradients,
        feeds -> {
          try (Rollout.Pass pass = rollout.run(session, steps, feeds)) {
            return new Slope(pass.loss(), pass.fetch(fetched));
          }
        });
  }

  /** Two variables may share one gradient, which a run cannot fetch twice. */
  private static List<Operand<?>> fetchable(
      Session session, List<? extends GradAndVar<?>> gradients) {
    Ops tf = Ops.create(session.graph());
    return Lists.of(gradients.size(), i -> tf.identity(gradients.get(i).getGradient()));
  }

  /**
   * Takes up to so many iterations, from the variables' present values. It stops early where no
   * step lowers the loss.
   *
   * @return the loss at the start, and after each iteration
   */
  public List<Double> minimize(int iterations, Feeds feeds) {
    Counts.atLeast(0, iterations, "iterations");
    List<FieldArray> first = List.copyOf(variables.read().values());
    Trial now = at(first, flat(first), feeds);
    if (!Double.isFinite(now.loss() + dot(now.gradient(), now.gradient()))) {
      throw new IllegalStateException(
          "The loss or its gradient is not finite at the start. Start from other values.");
    }
    List<Double> losses = new ArrayList<>(List.of(now.loss()));
    Deque<Pair> history = new ArrayDeque<>();
    try {
      while (losses.size() <= iterations && dot(now.gradient(), now.gradient()) > 0) {
        Trial next = iterate(first, now, history, feeds);
        if (next.step() > 0) {
          remember(
              history,
              sum(next.point(), -1, now.point()),
              sum(next.gradient(), -1, now.gradient()));
          now = next;
          losses.add(now.loss());
        } else if (history.isEmpty()) {
          break;
        } else {
          history.clear();
        }
      }
    } finally {
      variables.set(shaped(first, now.point()));
    }
    return List.copyOf(losses);
  }

  /** How often it has computed the loss with its gradient. */
  public int evaluations() {
    return evaluations;
  }

  private Trial iterate(List<FieldArray> like, Trial now, Deque<Pair> history, Feeds feeds) {
    double[] direction = direction(now.gradient(), history);
    double slope = dot(direction, now.gradient());
    // Without a history, the first trial changes the variables by a tenth of their length, or by 1
    // from 0.
    double size = Math.sqrt(dot(now.point(), now.point()));
    double step = history.isEmpty() ? (size > 0 ? 0.1 * size : 1) / Math.sqrt(-slope) : 1;
    return LineSearch.search(
        new Trial(0, now.point(), now.loss(), now.gradient(), slope),
        step,
        length -> {
          double[] point = sum(now.point(), length, direction);
          try {
            Trial there = at(like, point, feeds);
            return new Trial(
                length, point, there.loss(), there.gradient(), dot(there.gradient(), direction));
          } catch (IllegalArgumentException failed) {
            return new Trial(length, point, Double.NaN, point, Double.NaN);
          }
        });
  }

  private Trial at(List<FieldArray> like, double[] point, Feeds feeds) {
    evaluations++;
    variables.set(shaped(like, point));
    Slope slope = objective.apply(feeds);
    List<FieldArray> gradients =
        slope.gradients.stream().map(tensor -> FieldArray.copyOf((TFloating) tensor)).toList();
    slope.gradients.forEach(Tensor::close);
    return new Trial(0, point, slope.loss, flat(gradients), 0);
  }

  private static void remember(Deque<Pair> history, double[] step, double[] change) {
    double curvature = dot(step, change);
    if (curvature > 0) {
      history.addFirst(new Pair(step, change, curvature));
    }
    if (history.size() > HISTORY) {
      history.removeLast();
    }
  }

  /** The two-loop recursion, over a history with the newest pair first. */
  private static double[] direction(double[] gradient, Deque<Pair> history) {
    double[] direction = sum(gradient, -2, gradient);
    Deque<Double> shares = new ArrayDeque<>();
    for (Pair pair : history) {
      shares.push(dot(pair.step, direction) / pair.curvature);
      direction = sum(direction, -shares.getFirst(), pair.change);
    }
    Pair newest = history.peekFirst();
    if (newest != null) {
      direction =
          sum(
              new double[direction.length],
              newest.curvature / dot(newest.change, newest.change),
              direction);
    }
    for (Iterator<Pair> older = history.descendingIterator(); older.hasNext(); ) {
      Pair pair = older.next();
      direction =
          sum(direction, shares.pop() - dot(pair.change, direction) / pair.curvature, pair.step);
    }
    return direction;
  }

  private static double[] flat(List<FieldArray> arrays) {
    return arrays.stream().flatMapToDouble(array -> Arrays.stream(array.toDoubles())).toArray();
  }

  private static List<FieldArray> shaped(List<FieldArray> like, double[] values) {
    List<FieldArray> arrays = new ArrayList<>();
    int start = 0;
    for (FieldArray array : like) {
      arrays.add(
          FieldArray.of(Arrays.copyOfRange(values, start, start + array.size()), array.shape()));
      start += array.size();
    }
    return arrays;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static double[] sum(double[] a, double factor, double[] b) {
    double[] result = new double[a.length];
    Arrays.setAll(result, i -> a[i] + factor * b[i]);
    return result;
  }
}
