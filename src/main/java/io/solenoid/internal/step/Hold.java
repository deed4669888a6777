package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The samples of each component that are held, and their values. Both are empty if none is. */
public record Hold(List<Expr> where, List<Expr> values) {
  public static final Hold NONE = new Hold(List.of(), List.of());

  public boolean isEmpty() {
    return where.isEmpty();
  }

  /** The field with the values on those samples. */
  public List<Expr> apply(List<Expr> field) {
    return isEmpty()
        ? field
        : Lists.of(field.size(), k -> where.get(k).select(values.get(k), field.get(k)));
  }

  /** The same samples, with other values. */
  public Hold withValues(IntFunction<Expr> value) {
    return new Hold(where, Lists.of(where.size(), value));
  }

  /** Both. Where they overlap, the later one gives the value. */
  public Hold then(Hold later) {
    return isEmpty()
        ? later
        : later.isEmpty()
            ? this
            : new Hold(
                Lists.of(where.size(), k -> where.get(k).or(later.where.get(k))),
                later.apply(values));
  }

  /**
   * A component's mobility in an implicit solve, which is 0 on those samples. Null stands for 1.
   */
  public @Nullable Expr pinned(FieldFactory factory, @Nullable Expr mobility, int component) {
    return isEmpty()
        ? mobility
        : where
            .get(component)
            .select(factory.number(0), mobility == null ? factory.number(1) : mobility);
  }
}
