package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.tf.Subgraph;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Adam with a learning-rate schedule, decoupled weight decay (Loshchilov and Hutter 2019) and
 * gradient clipping. Immutable. Each update that it builds has its own moments and its own count,
 * as variables that a {@link Trainer} saves. It gives the same bits on any session.
 *
 * <pre>{@code
 * Op update = AdamW.of(LearningRate.cosine(1e-3, 1e-5, 2000)).weightDecay(1e-4).minimize(tf, loss);
 * }</pre>
 */
public final class AdamW {
  private static final double EPSILON = 1e-8;

  private final LearningRate rate;
  private final double decay;
  private final double limit;
  private final double[] betas;

  private AdamW(LearningRate rate, double decay, double limit, double... betas) {
    this.rate = rate;
    this.decay = decay;
    this.limit = limit;
    this.betas = betas;
  }

  /** With a constant rate, and no weight decay or clipping. */
  public static AdamW of(double rate) {
    return of(LearningRate.constant(rate));
  }

  /** With a schedule, and no weight decay or clipping. */
  public static AdamW of(LearningRate rate) {
    return new AdamW(rate, 0, Double.POSITIVE_INFINITY, 0.9, 0.999);
  }

  /** Each update also shrinks every variable by this share, times the learning rate. */
  public AdamW weightDecay(double share) {
    if (!(share >= 0 && Double.isFinite(share))) {
      throw new IllegalArgumentException("The weight decay must be 0 or more, not " + share + ".");
    }
    return new AdamW(rate, share, limit, betas);
  }

  /** Scales the gradients so that their global norm is at most this. */
  public AdamW clip(double norm) {
    return new AdamW(rate, decay, norm, betas);
  }

  /** The decay of the running means of the gradient and of its square; default 0.9 and 0.999. */
  public AdamW betas(double first, double second) {
    if (!(first >= 0 && first < 1 && second >= 0 && second < 1)) {
      throw new IllegalArgumentException(
          "Adam's betas must be from 0 to below 1, not " + first + " and " + second + ".");
    }
    return new AdamW(rate, decay, limit, first, second);
  }

  /** One update of every variable that the loss uses. A loss of any shape counts as its sum. */
  public Op minimize(Ops tf, Operand<? extends TFloating> loss) {
    return minimize(
        tf, loss, loss.env().isGraph() ? Subgraph.of(List.of(loss)).variables() : List.of());
  }

  /**
   * The same for these variables alone. A loss that is fetched in the same run is that before the
   * update.
   */
  public Op minimize(
      Ops tf, Operand<? extends TFloating> loss, List<? extends Operand<?>> variables) {
    return apply(tf.withControlDependencies(loss), Optimizers.gradients(loss, variables));
  }

  /** One update from given gradients, such as a {@link Rollout}'s. */
  public Op apply(Ops tf, List<? extends GradAndVar<?>> gradients) {
    List<? extends GradAndVar<?>> pairs =
        limit == Double.POSITIVE_INFINITY ? gradients : Optimizers.clip(tf, gradients, limit);
    if (pairs.isEmpty()
        || pairs.stream()
            .anyMatch(
                pair ->
                    !Subgraph.isVariable(pair.getVariable())
                        || pair.getVariable().shape().hasUnknownDimension()
                        || pair.getGradient().isClosed())) {
      throw new IllegalArgumentException(
          "An update needs one or more variables of known shape, each with a gradient. Create them"
              + " with tf.variable, and use Optimizers.gradients.");
    }
    Ops root = Ops.create(tf.scope().env());
    Variable<TFloat64> count =
        Parameters.variable(root, "adamw_updates", FieldArray.of(new double[1]), TFloat64.class);
    // No variable changes while any gradient may still read it.
    Ops late =
        tf.withControlDependencies(
            tf.withControlDependencies(pairs.stream().<Op>map(GradAndVar::getGradient).toList())
                .noOp());
    Expr done = Expr.of(late, count).times(Expr.number(late, DataType.DT_DOUBLE, 1));
    Expr now = rate.formula.apply(done);
    List<Expr> settings =
        List.of(
            done.number(betas[0]).apply("Pow", done.plus(1)),
            done.number(betas[1]).apply("Pow", done.plus(1)),
            now,
            done.number(betas[0]),
            done.number(betas[1]),
            done.number(EPSILON));
    Map<DataType, List<Expr>> byType = new EnumMap<>(DataType.class);
    List<Op> updates = new ArrayList<>();
    for (GradAndVar<?> pair : pairs) {
      Expr variable = Expr.of(late, pair.getVariable());
      Expr decayed =
          decay == 0
              ? variable
              : variable.apply("AssignSub", variable.times(now.times(decay).cast(variable.type())));
      updates.add(
          Node.of(late, "ApplyAdam")
              .inputs(
                  decayed,
                  moment(root, pair.getVariable(), "-m"),
                  moment(root, pair.getVariable(), "-v"))
              .inputs(
                  byType
                      .computeIfAbsent(
                          variable.type(),
                          type -> settings.stream().map(each -> each.cast(type)).toList())
                      .toArray(Expr[]::new))
              .inputs(Expr.of(late, pair.getGradient()))
              .output()
              .output());
    }
    return root.withControlDependencies(
            root.withControlDependencies(updates).assignAdd(count, root.constant(1.0)))
        .noOp();
  }

  private static Expr moment(Ops tf, Output<?> variable, String suffix) {
    FieldArray zeros =
        FieldArray.of(
            new float[Math.toIntExact(variable.shape().size())], variable.shape().asArray());
    return Expr.of(
        tf,
        Parameters.variable(
            tf,
            variable.op().name().replace('/', '_') + suffix,
            zeros,
            variable.type().asSubclass(TFloating.class)));
  }
}
