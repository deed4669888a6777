package io.solenoid.internal.body;

import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.Function;

/**
 * The time steps that the free bodies allow. Each is one number for a batch entry, without a
 * gradient.
 */
public final class StepLimits {
  /** The radians of a spring's oscillation in one step. */
  private static final double PHASE = 0.2;

  /** The cells that a body may cross in a step. Contact is found no further ahead. */
  public static final double MOST_CELLS = 3;

  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final Inertia inertia;

  public StepLimits(FieldFactory outer, FreeBodies bodies) {
    factory = outer.precise();
    this.bodies = bodies;
    inertia = new Inertia(factory, bodies);
  }

  /**
   * The cells that the fastest surface crosses in a unit of time, roughly. A body that has left
   * through an open side does not count.
   */
  public Expr courantRate(Kinematics now, List<Expr> generalised) {
    int dims = factory.dims();
    Expr reach = inertia.gyrationRadius().times(1.8);
    Expr corners =
        reach.times(bodies.table(factory, solid -> solid.form() instanceof Ball ? 0 : 1));
    Function<List<Expr>, Expr> largest =
        parts -> parts.stream().map(Expr::abs).reduce(Expr::max).orElseThrow();
    Expr speed =
        largest
            .apply(generalised.subList(0, dims))
            .plus(largest.apply(generalised.subList(dims, generalised.size())).times(corners));
    for (int a = 0; a < dims; a++) {
      double half = bodies.cells.grid().size(a) / 2;
      speed =
          bodies.cells.isPeriodic(a)
              ? speed
              : speed.onlyWhere(
                  now.centre().get(a).plus(-half).abs().above(reach.plus(half)).not());
    }
    return speed.diagnostic().reduce("Max", 1).times(1 / bodies.cells.shortestSpacing());
  }

  /** The step in which no body crosses more than so many cells, and that resolves the springs. */
  public Expr longest(Kinematics now, List<Expr> acceleration, Quantity gravity, Expr cells) {
    // Before the first step there is no acceleration to go by.
    Expr fall =
        FreeBodies.components(factory, gravity).stream()
            .map(Expr::abs)
            .reduce(Expr::max)
            .orElseThrow()
            .times(1 / bodies.cells.shortestSpacing());
    Expr mass = inertia.ratio.times(inertia.volume);
    Expr frequency =
        bodies
            .given(factory, freedom -> freedom.linear().stiffness())
            .max(
                bodies
                    .given(factory, freedom -> freedom.angular().stiffness())
                    .over(new Hinges(factory, bodies).squaredRadius()))
            .over(mass)
            .reduce("Max", 1)
            .sqrt();
    return cells
        .over(courantRate(now, now.velocity()))
        .min(cells.over(courantRate(now, acceleration).max(fall)).sqrt().times(0.5))
        .min(factory.number(PHASE).over(frequency))
        .diagnostic();
  }
}
