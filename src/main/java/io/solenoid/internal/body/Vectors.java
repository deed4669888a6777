package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Pose;
import java.util.List;

/** Arithmetic on vectors whose components are tables. */
public final class Vectors {
  private Vectors() {}

  public static List<Expr> plus(List<Expr> a, List<Expr> b) {
    return Lists.of(a.size(), k -> a.get(k).plus(b.get(k)));
  }

  public static List<Expr> minus(List<Expr> a, List<Expr> b) {
    return Lists.of(a.size(), k -> a.get(k).minus(b.get(k)));
  }

  public static List<Expr> times(List<Expr> a, Expr factor) {
    return Lists.of(a.size(), k -> a.get(k).times(factor));
  }

  /** Body by body. */
  public static Expr dot(List<Expr> a, List<Expr> b) {
    return Expr.sum(Lists.of(a.size(), k -> a.get(k).times(b.get(k))));
  }

  /** The components of rotation of {@code a x b}: z alone in 2D. */
  static List<Expr> moment(List<Expr> a, List<Expr> b) {
    return a.size() == 2
        ? List.of(a.get(0).times(b.get(1)).minus(a.get(1).times(b.get(0))))
        : Lists.of(3, axis -> Pose.cross(a, b, axis));
  }

  /** A spin with three components, also in 2D. */
  static List<Expr> inSpace(List<Expr> spin) {
    Expr zero = spin.get(0).number(0);
    return spin.size() == 1 ? List.of(zero, zero, spin.get(0)) : spin;
  }
}
