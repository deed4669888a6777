package io.solenoid.grid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.UsageErrors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * A vector field on the cells' faces, in physical units: {@code u} is {@code [batch, z, y, x+1]},
 * {@code v} is {@code [batch, z, y+1, x]} and {@code w} is {@code [batch, z+1, y, x]}. On a
 * periodic axis the last face repeats the first: operators write both, and read only the first.
 */
public final class Velocity<T extends TFloating> {
  private final List<Operand<T>> components;

  private Velocity(List<Operand<T>> components) {
    this.components = components;
  }

  /** In 2D: {@code [batch, y, x+1]} and {@code [batch, y+1, x]}. */
  public static <T extends TFloating> Velocity<T> of(Operand<T> u, Operand<T> v) {
    return of(List.of(u, v));
  }

  /** In 3D. */
  public static <T extends TFloating> Velocity<T> of(Operand<T> u, Operand<T> v, Operand<T> w) {
    return of(List.of(u, v, w));
  }

  /** Two or three components, x first. */
  public static <T extends TFloating> Velocity<T> of(List<? extends Operand<T>> components) {
    if (components.size() != 2 && components.size() != 3) {
      throw new IllegalArgumentException(
          "A velocity has two or three components, not " + components.size() + ".");
    }
    Map<String, Operand<T>> named = new LinkedHashMap<>();
    components.forEach(component -> named.put(name(named.size()), component));
    UsageErrors.requireOnePrecision(named);
    return new Velocity<>(List.copyOf(components));
  }

  /** The name of the component along an axis, in scenes and frames: u, v or w. */
  public static String name(int axis) {
    return "uvw".substring(axis, axis + 1);
  }

  /** 2 or 3. */
  public int dims() {
    return components.size();
  }

  /** The component along an axis; 0 is x. */
  public Operand<T> get(int axis) {
    return components.get(axis);
  }

  /** All components, x first. */
  public List<Operand<T>> components() {
    return components;
  }

  /** The sum, face by face. A batch of 1 serves all entries. */
  public Velocity<T> plus(Velocity<T> other) {
    if (other.dims() != dims()) {
      throw new IllegalArgumentException("A 2D and a 3D velocity cannot be added.");
    }
    Ops tf = Ops.create(get(0).env());
    for (int a = 0; a < dims(); a++) {
      UsageErrors.requireUsable(tf, "change of velocity", other.get(a));
      Shape own = get(a).shape();
      Shape given = other.get(a).shape();
      if (!own.isUnknown() && !given.isUnknown() && !own.tail().isCompatibleWith(given.tail())) {
        throw new IllegalArgumentException(
            "A %s of shape %s cannot be added to one of shape %s. Turn a network's channels into faces with Calculus.fromLowerFaces or Calculus.staggered."
                .formatted(name(a), given, own));
      }
    }
    return of(
        Lists.of(dims(), a -> Expr.of(tf, get(a)).plus(Expr.of(tf, other.get(a))).<T>operand()));
  }
}
