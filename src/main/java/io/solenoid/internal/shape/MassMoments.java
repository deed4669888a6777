package io.solenoid.internal.shape;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.SmallMatrix;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The means of a displacement over a body's mass, which is uniform at rest. Each is one number for
 * a batch entry.
 *
 * @param volume of the deformed body, in cells
 * @param leastDeterminant the least ratio of a part's volume to that at rest
 * @param spin its angular momentum over its inertia
 * @param spread the mean of {@code r_a r_b} about its centre of mass, at {@code a * dims + b}
 */
record MassMoments(
    Expr volume,
    Expr leastDeterminant,
    List<Expr> restingCentre,
    List<Expr> displacement,
    List<Expr> velocity,
    List<Expr> spread,
    List<Expr> spin) {
  /** As one list, in the order of its parts. */
  static List<Expr> of(Body rest, Displacement field, Window window, Clock clock) {
    FieldFactory factory = window.factory();
    int dims = window.dims();
    List<Expr> points = window.points();
    Expr inside =
        Fusion.stored(
            window.inside(
                rest.distance(factory, Vectors.minus(points, rest.center(factory)))
                    .plus(points.get(0).zeros())));
    Expr count = window.sum(inside).max(factory.number(1e-9));
    UnaryOperator<List<Expr>> mean =
        all -> all.stream().map(each -> window.sum(each.times(inside)).over(count)).toList();
    List<Expr> displacement = Fusion.stored(field.at(window, points, clock));
    List<Expr> velocity = Fusion.stored(field.velocity(window, points, clock));
    List<Expr> places = Vectors.plus(points, displacement);
    Expr determinant = window.gradient(places).determinant();

    List<Expr> arm = Vectors.minus(places, mean.apply(places));
    List<Expr> spread =
        mean.apply(Lists.of(dims * dims, i -> arm.get(i / dims).times(arm.get(i % dims))));
    Expr trace = Expr.sum(Lists.of(dims, a -> spread.get(a * dims + a))).plus(1e-200);
    List<Expr> turning =
        Vectors.times(mean.apply(Vectors.moment(arm, velocity)), trace.reciprocal());
    List<Expr> spin =
        dims == 2
            ? turning
            : SmallMatrix.of(
                    3,
                    (i, j) -> spread.get(3 * i + j).over(trace).negated().plus(i.equals(j) ? 1 : 0))
                .solve(turning, factory.number(1e-12));
    Expr least =
        inside
            .above(factory.number(0.5))
            .select(determinant, factory.number(1))
            .diagnostic()
            .reduce("Min", dims);
    return Fusion.detached(
        Stream.of(
                List.of(window.sum(determinant.times(inside)).diagnostic(), least),
                mean.apply(points),
                mean.apply(displacement),
                mean.apply(velocity),
                spread,
                spin)
            .flatMap(List::stream)
            .toList());
  }

  static MassMoments from(int dims, List<Expr> all) {
    int spread = 2 + 3 * dims;
    return new MassMoments(
        all.get(0),
        all.get(1),
        all.subList(2, 2 + dims),
        all.subList(2 + dims, 2 + 2 * dims),
        all.subList(2 + 2 * dims, spread),
        all.subList(spread, spread + dims * dims),
        all.subList(spread + dims * dims, all.size()));
  }
}
