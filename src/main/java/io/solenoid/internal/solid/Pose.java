package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;

/** Where a rigid body is, and how it moves, at one time. Each value broadcasts against a field. */
public interface Pose {
  /** A component of its centre's displacement since time 0. */
  Expr displacement(FieldFactory factory, int axis);

  /** Its rotation since time 0. */
  Rotation rotation(FieldFactory factory);

  /** A component of its centre's velocity. */
  Expr velocity(FieldFactory factory, int axis);

  /** Its angular velocity, with three components also in 2D. */
  List<Expr> spin(FieldFactory factory);

  /** A turn by an angle about a unit vector. */
  record Rotation(List<Expr> axis, Expr angle) {
    /** The vector that this rotation turns into the given one, by Rodrigues' formula. */
    List<Expr> undo(List<Expr> vector) {
      Expr back = angle.negated();
      Expr sine = back.apply("Sin");
      Expr versine = back.apply("Cos").negated().plus(1);
      List<Expr> once = Lists.of(3, a -> cross(axis, vector, a));
      return Lists.of(
          vector.size(),
          a ->
              vector
                  .get(a)
                  .plus(once.get(a).times(sine))
                  .plus(cross(axis, once, a).times(versine)));
    }
  }

  /** A component of a x b, where b may lack its z. */
  static Expr cross(List<Expr> a, List<Expr> b, int axis) {
    List<Expr> full = b.size() == 3 ? b : List.of(b.get(0), b.get(1), b.get(0).number(0));
    int next = (axis + 1) % 3;
    int after = (axis + 2) % 3;
    return a.get(next).times(full.get(after)).minus(a.get(after).times(full.get(next)));
  }
}
