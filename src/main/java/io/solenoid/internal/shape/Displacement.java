package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Places;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.SmallMatrix;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * The point of a body that rests at X lies at {@code X + D(X, t)}. Newton's method finds the X of
 * each sample.
 */
public record Displacement(Quantity field) implements Deformation {
  /** The iterations before the last, which alone passes a gradient. */
  private static final int ITERATIONS = 3;

  /** The step of the differences for the Jacobian, in cells. */
  private static final double STEP = 0.01;

  /** A map that shrinks a volume by more than this counts as folded. */
  static final double LEAST_DETERMINANT = 0.02;

  @Override
  public List<Quantity> quantities() {
    return List.of(field);
  }

  @Override
  public void check(Grid grid) {
    field.requireVector("obstacle's deformation", grid.dims(), Quantity.Varying.IN_SPACE_AND_TIME);
  }

  /** D at these points. Outside the body a formula may have no value, and then counts as 0. */
  List<Expr> at(Window window, List<Expr> points, Clock clock) {
    return Lists.of(window.dims(), a -> at(window, points, clock, a));
  }

  private Expr at(Window window, List<Expr> points, Clock clock, int axis) {
    Expr value =
        field
            .at(clock.uncontrolled())
            .component(
                window.factory(), axis, new Places(window.domain().places().lines(), points));
    return value.onlyWhere(value.isFinite()).plus(points.get(axis).zeros());
  }

  List<Expr> velocity(Window window, List<Expr> points, Clock clock) {
    return Lists.of(
        window.dims(),
        a ->
            field.isZero(a)
                ? points.get(a).zeros()
                : clock.rate(window.factory(), then -> at(window, points, then, a)));
  }

  @Override
  public Sample sample(Body rest, Window window, List<Expr> shift, Clock clock) {
    FieldFactory factory = window.factory();
    List<Expr> target = Vectors.plus(window.points(), shift);
    List<Expr> guess = window.points();
    for (int i = 0; i < ITERATIONS; i++) {
      guess =
          Fusion.stored(
              improved(window, guess, target, clock, false).stream()
                  .map(Expr::initialGuess)
                  .toList());
    }
    List<Expr> material = Fusion.stored(improved(window, guess, target, clock, true));
    Expr level =
        Fusion.stored(
            rest.distance(factory, Vectors.minus(material, rest.center(factory)))
                .plus(material.get(0).zeros()));

    // The map stretches distances, by the ratio of the level's gradients at rest and now.
    List<Expr> slope = Lists.of(window.dims(), a -> Stencils.derivative(window.cells(), level, a));
    SmallMatrix back = window.gradient(material);
    List<Expr> atRest =
        SmallMatrix.of(window.dims(), (i, j) -> back.rows().get(j).get(i))
            .solve(slope, factory.number(LEAST_DETERMINANT));
    Expr stretch =
        Vectors.dot(atRest, atRest)
            .plus(1e-4)
            .over(Vectors.dot(slope, slope).plus(1e-4))
            .clamp(0.04, 25)
            .sqrt();
    // A sample whose X was not found lies at least as far away as that misses it.
    List<Expr> miss = Vectors.minus(Vectors.plus(material, at(window, material, clock)), target);
    Expr beyond =
        Body.length(miss).plus(-STEP * window.cells().shortestSpacing()).max(factory.number(0));
    return new Sample(level.times(stretch).plus(beyond), velocity(window, material, clock));
  }

  /** One step of Newton's method. It is cut short where the map is nearly singular. */
  private List<Expr> improved(
      Window window, List<Expr> guess, List<Expr> target, Clock clock, boolean central) {
    int dims = window.dims();
    double step = STEP * window.cells().shortestSpacing();
    List<Expr> here = at(window, guess, clock);
    BiFunction<Integer, Double, List<Expr>> beside =
        (axis, by) ->
            at(
                window,
                Lists.of(dims, a -> a == axis ? guess.get(a).plus(by) : guess.get(a)),
                clock);
    List<List<Expr>> slopes =
        Lists.of(
            dims,
            j ->
                Vectors.times(
                    Vectors.minus(beside.apply(j, step), central ? beside.apply(j, -step) : here),
                    window.factory().number((central ? 0.5 : 1) / step)));
    // The Jacobian multiplies a residual that has all but vanished.
    List<Expr> change =
        SmallMatrix.of(
                dims, (i, j) -> slopes.get(j).get(i).plus(i.equals(j) ? 1 : 0).withoutInfluence())
            .solve(
                Vectors.minus(Vectors.minus(target, guess), here),
                window.factory().number(LEAST_DETERMINANT));
    double longest =
        IntStream.range(0, dims).mapToDouble(window.cells().grid()::size).max().orElseThrow();
    return Vectors.plusTimes(
        guess,
        change,
        Body.length(change).times(4 / longest).max(window.factory().number(1)).reciprocal());
  }
}
