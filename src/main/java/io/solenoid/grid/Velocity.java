package io.solenoid.grid;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import java.util.List;
import org.tensorflow.Operand;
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

  public static <T extends TFloating> Velocity<T> of(Operand<T> u, Operand<T> v) {
    return of(List.of(u, v));
  }

  public static <T extends TFloating> Velocity<T> of(Operand<T> u, Operand<T> v, Operand<T> w) {
    return of(List.of(u, v, w));
  }

  /** Two or three components, x first. */
  public static <T extends TFloating> Velocity<T> of(List<? extends Operand<T>> components) {
    if (components.size() != 2 && components.size() != 3) {
      throw new IllegalArgumentException(
          "A velocity has two or three components, not " + components.size() + ".");
    }
    return new Velocity<>(List.copyOf(components));
  }

  @Internal
  public static <T extends TFloating> Velocity<T> from(List<Expr> components) {
    return of(Lists.of(components.size(), axis -> components.get(axis).<T>operand()));
  }

  /** The name of the component along an axis, in scenes and frames: u, v or w. */
  public static String name(int axis) {
    return "uvw".substring(axis, axis + 1);
  }

  public int dims() {
    return components.size();
  }

  /** The component along an axis; 0 is x. */
  public Operand<T> get(int axis) {
    return components.get(axis);
  }

  public List<Operand<T>> components() {
    return components;
  }

  public Velocity<T> plus(Velocity<T> other) {
    if (other.dims() != dims()) {
      throw new IllegalArgumentException("A 2D and a 3D velocity cannot be added.");
    }
    Ops tf = Ops.create(get(0).env());
    return from(Lists.of(dims(), a -> Expr.of(tf, get(a)).plus(Expr.of(tf, other.get(a)))));
  }
}
