package io.solenoid.internal.tf;

import static org.tensorflow.internal.c_api.global.tensorflow.TFJ_HasGradient;
import static org.tensorflow.internal.c_api.global.tensorflow.TFJ_RegisterCustomGradient;

import io.solenoid.internal.Lists;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.bytedeco.javacpp.PointerScope;
import org.jspecify.annotations.Nullable;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.TensorFlow;
import org.tensorflow.internal.c_api.TFJ_GradFuncAdapter;
import org.tensorflow.op.Ops;
import org.tensorflow.op.RawCustomGradient;

/**
 * Registers gradients with TensorFlow.
 *
 * <p>TensorFlow Java holds at most ten gradient callbacks a process, and an eleventh crashes the
 * JVM. All of Solenoid's gradients therefore share one, which leaves nine to its users.
 */
public final class Gradients {
  /**
   * Returns a gradient for every input, zeros where there is none.
   *
   * <p>A rule runs while the graph is locked: asking an operand for its shape, or attaching a
   * function, would deadlock.
   */
  @FunctionalInterface
  public interface Rule {
    List<Expr> apply(Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients);
  }

  private static final Map<String, Rule> rules = new ConcurrentHashMap<>();
  private static final Map<String, Rule> marked = new ConcurrentHashMap<>();
  private static @Nullable TFJ_GradFuncAdapter callback;

  private Gradients() {}

  /** Gives an op type its gradient, unless it has this one already. */
  @SuppressWarnings("LockOnNonEnclosingClassLiteral")
  public static void register(String type, Rule rule) {
    // TensorFlow's own registration takes the same lock.
    synchronized (TensorFlow.class) {
      if (rules.containsKey(type)) {
        return;
      }
      if (TFJ_HasGradient(type) || !TFJ_RegisterCustomGradient(type, callback())) {
        throw new IllegalStateException(
            "Solenoid needs to define the gradient of "
                + type
                + ", but TensorFlow refused. Remove any other registration for that op."
                + " TensorFlow Java has no custom gradients on Windows.");
      }
      rules.put(type, rule);
    }
  }

  /**
   * Gives a gradient to the {@code IdentityN} nodes that have an attribute of this name, which
   * starts with an underscore. The result of a loop passes through such a node with what it depends
   * on. Other nodes keep the identity's gradient.
   */
  public static void registerMarked(String mark, Rule rule) {
    marked.putIfAbsent(mark, rule);
    register(
        "IdentityN",
        (tf, op, inputs, gradients) ->
            marked.entrySet().stream()
                .filter(each -> Node.hasAttribute(op, each.getKey()))
                .findFirst()
                .map(each -> each.getValue().apply(tf, op, inputs, gradients))
                .orElse(gradients));
  }

  /** Gives a stock op a gradient, unless TensorFlow or the user has given it one. */
  @SuppressWarnings("LockOnNonEnclosingClassLiteral")
  public static void supply(String type, Rule rule) {
    synchronized (TensorFlow.class) {
      if (!TFJ_HasGradient(type)) {
        register(type, rule);
      }
    }
  }

  /**
   * Whether the loss depends on an output. TensorFlow fills in zeros for one that it does not use.
   */
  public static boolean isUsed(Expr gradient) {
    return !gradient.output().op().type().equals("ZerosLike");
  }

  /**
   * For an input without a gradient. TensorFlow takes no "none", but where gradients end, anything
   * serves.
   */
  public static Expr none(Expr input) {
    return Constants.endsGradients(input.output())
        ? input
        : Node.of(input.tf(), "ZerosLike").inputs(input).output();
  }

  private static TFJ_GradFuncAdapter callback() {
    if (callback == null) {
      // Kept out of any scope that the caller has open, which would free it.
      try (PointerScope scope = new PointerScope()) {
        callback = RawCustomGradient.adapter(Gradients::dispatch);
        callback.retainReference();
        scope.detach(callback);
      }
    }
    return callback;
  }

  @SuppressWarnings("try")
  private static List<Operand<?>> dispatch(Ops tf, GraphOperation op, List<Output<?>> gradients) {
    List<Expr> inputs = Lists.of(op.numInputs(), i -> Expr.of(tf, op.input(i)));
    try (Fusion stock = Fusion.inRule(tf, false)) {
      return Objects.requireNonNull(rules.get(op.type()))
          .apply(tf, op, inputs, Expr.all(tf, gradients))
          .stream()
          .<Operand<?>>map(Expr::output)
          .toList();
    }
  }
}
