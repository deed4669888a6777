package io.solenoid.internal.fused;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The inputs, the outputs or the gradients of a fused op, by name. */
public record Named(Map<String, List<Expr>> tensors) {
  public List<Expr> list(String name) {
    return Objects.requireNonNull(
        tensors.get(name), () -> name + " is none of " + tensors.keySet());
  }

  public Expr get(String name) {
    return list(name).get(0);
  }

  /** Null where an optional one is left out. */
  public @Nullable Expr optional(String name) {
    return list(name).isEmpty() ? null : get(name);
  }

  /** A staggered field, with its static shape stated. Not for gradient rules. */
  public List<Expr> faces(String name, Lattice cells, Expr sameBatch) {
    return Lists.of(cells.dims(), a -> cells.faces(a).shaped(list(name).get(a), sameBatch));
  }
}
