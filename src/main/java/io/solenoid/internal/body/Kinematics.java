package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Vectors;
import java.util.List;

/**
 * Where the free bodies are, and how they move.
 *
 * @param centre of mass
 * @param orientation an angle in 2D, and a unit quaternion in 3D
 * @param velocity a generalised vector
 */
public record Kinematics(List<Expr> centre, List<Expr> orientation, List<Expr> velocity) {
  public List<Expr> spin() {
    return velocity.subList(centre.size(), velocity.size());
  }

  /** After a generalised displacement, and now with this velocity. */
  Kinematics moved(List<Expr> way, List<Expr> newVelocity) {
    int dims = centre.size();
    return new Kinematics(
        Vectors.plus(centre, way),
        dims == 2 ? List.of(orientation.get(0).plus(way.get(2))) : turned(way.subList(3, 6)),
        newVelocity);
  }

  /** Of a rotation by an angle about a unit vector. */
  static List<Expr> quaternion(List<Expr> axis, Expr angle) {
    Expr half = angle.times(0.5);
    return Lists.join(List.of(half.apply("Cos")), Vectors.times(axis, half.apply("Sin")));
  }

  /** The vector part is {@code tan(angle / 2)}, to third order. */
  private List<Expr> turned(List<Expr> angles) {
    List<Expr> vector =
        Vectors.times(angles, Vectors.dot(angles, angles).times(1.0 / 24).plus(0.5));
    List<Expr> product = product(Lists.join(List.of(vector.get(0).number(1)), vector), orientation);
    return Vectors.times(product, Vectors.dot(product, product).sqrt().apply("Reciprocal"));
  }

  /** The rotation vector that leads from another orientation to this one; in 3D the shortest. */
  List<Expr> turnFrom(List<Expr> other) {
    if (other.size() == 1) {
      return Vectors.minus(orientation, other);
    }
    List<Expr> between = relativeTo(other);
    List<Expr> vector = between.subList(1, 4);
    Expr sine = Vectors.dot(vector, vector).plus(1e-24).sqrt();
    Expr half = sine.over(between.get(0)).apply("Atan");
    return Vectors.times(vector, half.times(2).over(sine));
  }

  /** The quaternion that leads from another orientation to this one. */
  List<Expr> relativeTo(List<Expr> other) {
    return product(orientation, Lists.of(4, c -> c == 0 ? other.get(0) : other.get(c).negated()));
  }

  /** The angle in 2D, and the rotation vector in 3D. */
  public List<Expr> angles() {
    return orientation.size() == 1
        ? orientation
        : turnFrom(Lists.of(4, c -> orientation.get(0).number(c == 0 ? 1 : 0)));
  }

  private static List<Expr> product(List<Expr> p, List<Expr> q) {
    List<Expr> u = p.subList(1, 4);
    List<Expr> v = q.subList(1, 4);
    return Lists.join(
        List.of(p.get(0).times(q.get(0)).minus(Vectors.dot(u, v))),
        Lists.of(
            3,
            a ->
                p.get(0).times(v.get(a)).plus(q.get(0).times(u.get(a))).plus(Pose.cross(u, v, a))));
  }
}
