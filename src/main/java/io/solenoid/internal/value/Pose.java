package io.solenoid.internal.value;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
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

  /**
   * One of several bodies.
   *
   * @param all whose values broadcast to tables with a column for each of {@code count} bodies
   */
  record Column(Pose all, int count, int index) implements Pose {
    private Expr own(FieldFactory factory, Expr table) {
      Table one = new Table(factory);
      one.add(table, count, index);
      return one.build();
    }

    @Override
    public Expr displacement(FieldFactory factory, int axis) {
      return own(factory, all.displacement(factory, axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      Rotation each = all.rotation(factory);
      return new Rotation(
          each.axis.stream().map(part -> own(factory, part)).toList(),
          own(factory, each.sine),
          own(factory, each.versine));
    }

    @Override
    public Expr velocity(FieldFactory factory, int axis) {
      return own(factory, all.velocity(factory, axis));
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      return all.spin(factory).stream().map(part -> own(factory, part)).toList();
    }
  }

  /** Rodrigues' formula: {@code v + sine (k x v) + versine (k x (k x v))}, for the axis k. */
  record Rotation(List<Expr> axis, Expr sine, Expr versine) {
    /** By an angle about a unit vector. */
    public static Rotation about(List<Expr> axis, Expr angle) {
      return new Rotation(axis, angle.apply("Sin"), angle.apply("Cos").negated().plus(1));
    }

    /**
     * From an angle about z, or from the four numbers of a unit quaternion, the real part first.
     */
    public static Rotation of(List<Expr> orientation) {
      Expr first = orientation.get(0);
      return orientation.size() == 1
          ? about(Lists.of(3, a -> first.number(a == 2 ? 1 : 0)), first)
          : new Rotation(orientation.subList(1, 4), first.times(2), first.number(2));
    }

    public List<Expr> apply(List<Expr> vector) {
      List<Expr> once = Lists.of(3, a -> cross(axis, vector, a));
      return Lists.of(
          vector.size(),
          a ->
              vector
                  .get(a)
                  .plus(once.get(a).times(sine))
                  .plus(cross(axis, once, a).times(versine)));
    }

    /** The vector that this rotation turns into the given one. */
    public List<Expr> undo(List<Expr> vector) {
      return new Rotation(axis, sine.negated(), versine).apply(vector);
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
