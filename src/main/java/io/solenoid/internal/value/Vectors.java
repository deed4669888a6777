package io.solenoid.internal.value;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import java.util.List;

/**
 * Arithmetic on vectors whose components are fields, or tables of bodies. No components stand for
 * 0.
 */
public final class Vectors {
  private Vectors() {}

  public static List<Expr> plus(List<Expr> a, List<Expr> b) {
    return a.isEmpty() ? b : b.isEmpty() ? a : Lists.of(a.size(), k -> a.get(k).plus(b.get(k)));
  }

  public static List<Expr> minus(List<Expr> a, List<Expr> b) {
    return b.isEmpty()
        ? a
        : Lists.of(b.size(), k -> a.isEmpty() ? b.get(k).negated() : a.get(k).minus(b.get(k)));
  }

  public static List<Expr> times(List<Expr> a, Expr factor) {
    return Lists.of(a.size(), k -> a.get(k).times(factor));
  }

  /** {@code a + factor b}. A component of b that is the number 0 costs nothing. */
  public static List<Expr> plusTimes(List<Expr> a, List<Expr> b, Expr factor) {
    return b.isEmpty()
        ? a
        : Lists.of(
            a.size(),
            k ->
                b.get(k).equals(factor.number(0))
                    ? a.get(k)
                    : a.get(k).plus(b.get(k).times(factor)));
  }

  /** Component by component. */
  public static List<Expr> products(List<Expr> a, List<Expr> b) {
    return Lists.of(a.size(), k -> a.get(k).times(b.get(k)));
  }

  /** Sample by sample, or body by body. */
  public static Expr dot(List<Expr> a, List<Expr> b) {
    return Expr.sum(products(a, b));
  }

  /** The components of rotation of {@code a x b}: z alone in 2D. */
  public static List<Expr> moment(List<Expr> a, List<Expr> b) {
    return a.size() == 2
        ? List.of(a.get(0).times(b.get(1)).minus(a.get(1).times(b.get(0))))
        : Lists.of(3, axis -> Pose.cross(a, b, axis));
  }

  /** A spin with three components, also in 2D. */
  public static List<Expr> inSpace(List<Expr> spin) {
    Expr zero = spin.get(0).number(0);
    return spin.size() == 1 ? List.of(zero, zero, spin.get(0)) : spin;
  }
}
