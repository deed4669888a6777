package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Maps generalised velocities to the faces near the free bodies, and momentum on those faces back.
 */
public final class RigidModes {
  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final List<Expr> index;
  private final List<List<Expr>> arms;

  /** For the bodies as they stand in this geometry, with these centres of mass. */
  public RigidModes(FieldFactory factory, Geometry geometry, List<Expr> centre) {
    this.factory = factory;
    bodies = new FreeBodies(geometry);
    index = Lists.of(factory.dims(), a -> bodies.nearest(factory, geometry, a, bodies.count()));
    arms = Lists.of(factory.dims(), a -> bodies.arms(factory, a, centre, index.get(a)));
  }

  /** A component of {@code V + spin x r}, on the stored faces. */
  public Expr velocity(List<Expr> generalised, int axis) {
    int dims = factory.dims();
    Expr sum = bodies.pick(factory, generalised.get(axis), index.get(axis));
    for (int across = 0; across < dims; across++) {
      if (across != axis) {
        Expr spin = generalised.get(dims == 2 ? 2 : 6 - axis - across).times(sign(axis, across));
        sum =
            sum.plus(bodies.pick(factory, spin, index.get(axis)).times(arms.get(axis).get(across)));
      }
    }
    return bodies.cells.faces(axis).stored(sum);
  }

  private static int sign(int axis, int across) {
    return (axis + 1) % 3 == across ? -1 : 1;
  }

  /** The integral of a staggered field over each body's faces, and of its moment. */
  public List<Expr> integrals(List<Expr> field) {
    int dims = factory.dims();
    BiFunction<Integer, Integer, Expr> moment =
        (axis, across) ->
            integral(axis, distinct(field, axis).times(arms.get(axis).get(across)))
                .times(sign(axis, across));
    return Lists.join(
        Lists.of(dims, a -> integral(a, distinct(field, a))),
        IntStream.range(dims == 2 ? 2 : 0, 3)
            .mapToObj(
                about ->
                    moment
                        .apply((about + 1) % 3, (about + 2) % 3)
                        .plus(moment.apply((about + 2) % 3, (about + 1) % 3)))
            .toList());
  }

  /** The integral of an array on the stored faces across one axis. */
  public Expr volume(Expr onFaces, int axis) {
    return integral(axis, bodies.cells.faces(axis).distinct(onFaces));
  }

  private Expr distinct(List<Expr> field, int axis) {
    return bodies.cells.faces(axis).distinct(field.get(axis));
  }

  private Expr integral(int axis, Expr values) {
    return bodies.sums(
        factory, bodies.cells.faces(axis).metric().timesVolume(values), index.get(axis));
  }
}
