package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
import io.solenoid.internal.value.Pose;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * The poses of some obstacles, as float64 tables with a column for each. Free bodies bring theirs
 * as tables, so no op is built for a single one.
 */
final class Poses {
  private final FieldFactory factory;
  private final List<Solid> solids;

  Poses(FieldFactory factory, List<Solid> solids) {
    this.factory = factory.precise();
    this.solids = solids;
  }

  /** A component of {@link Solid#centre}. */
  Expr centre(int axis) {
    return Body.centers(factory, solids.stream().map(Solid::form).toList(), axis)
        .plus(
            table(
                solid -> solid.form() instanceof Body && solid.isPosed(),
                pose -> pose.displacement(factory, axis),
                0));
  }

  Expr velocity(int axis) {
    return table(solid -> solid.drives(axis), pose -> pose.velocity(factory, axis), 0);
  }

  Expr spin(int axis) {
    return table(Solid::turns, pose -> pose.spin(factory).get(axis), 0);
  }

  /** The nine entries of the matrices that turn offsets into the bodies' own axes, row by row. */
  List<Expr> turn() {
    IdentityHashMap<Pose, List<List<Expr>>> matrices = new IdentityHashMap<>();
    Function<Pose, List<List<Expr>>> columns =
        pose -> {
          Pose.Rotation rotation = pose.rotation(factory);
          return Lists.of(3, c -> rotation.undo(Lists.of(3, a -> factory.number(a == c ? 1 : 0))));
        };
    return Lists.of(
        9,
        i ->
            table(
                Solid::isTurned,
                pose -> matrices.computeIfAbsent(pose, columns).get(i % 3).get(i / 3),
                i % 3 == i / 3 ? 1 : 0));
  }

  /** A part of the chosen obstacles' poses, and a plain number for the others. */
  private Expr table(Predicate<Solid> chosen, Function<Pose, Expr> part, double otherwise) {
    Table table = new Table(factory);
    IdentityHashMap<Pose, Expr> shared = new IdentityHashMap<>();
    for (Solid solid : solids) {
      if (!chosen.test(solid)) {
        table.add(otherwise);
      } else if (solid.pose() instanceof Pose.Column own) {
        table.add(shared.computeIfAbsent(own.all(), part), own.count(), own.index());
      } else {
        table.add(part.apply(solid.pose()));
      }
    }
    return table.build();
  }
}
