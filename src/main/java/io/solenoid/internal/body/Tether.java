package io.solenoid.internal.body;

import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.tf.Expr;
import java.util.function.Function;

/**
 * How a step treats the bodies' springs and dampers, for their translation or for their rotation.
 *
 * @param firstShare the weight of the first velocity in the mean over the step. It falls from 1/2
 *     to 0 as the damper grows, so that the velocity decays by its exact factor
 * @param mass what their implicit part adds to the mass or to the inertia
 * @param stabiliser a numerical damper. The prediction takes a part of the fluid's reaction from
 *     the last step, which would feed a spring that dt does not resolve. It is of third order, and
 *     vanishes with that part
 */
record Tether(Expr firstShare, Expr mass, Expr stabiliser) {
  /**
   * For a step of dt.
   *
   * @param inverseMass that of the prediction
   * @param unforeseen the fluid's mass that the prediction may lack, as a share of its own
   */
  static Tether of(
      AppliedForces applied,
      Function<Freedom, Freedom.Tether> part,
      Expr dt,
      Expr inverseMass,
      Expr unforeseen) {
    Expr zero = dt.number(0);
    if (applied.bodies().solids.stream()
        .map(solid -> part.apply(FreeBodies.freedom(solid)))
        .allMatch(given -> given.stiffness().isZero() && given.damping().isZero())) {
      return new Tether(dt.number(0.5), zero, zero);
    }
    Expr spring = applied.stiffness(part).times(dt);
    Expr feed = spring.times(dt).times(inverseMass).times(unforeseen.max(zero));
    Expr stabiliser = spring.times(feed).over(feed.plus(1));
    Expr damping = applied.damping(part).plus(stabiliser);
    Expr share = firstShare(damping.times(dt).times(inverseMass));
    return new Tether(
        share,
        damping.plus(spring.times(0.5)).times(dt).times(share.negated().plus(1)),
        stabiliser);
  }

  /** {@code 1/z - 1/(exp(z) - 1)}, for a velocity that decays by {@code exp(-z)}. */
  private static Expr firstShare(Expr z) {
    Expr small = z.below(z.number(1e-2));
    Expr large = small.select(z.number(1), z);
    Expr decay = large.negated().apply("Exp");
    return small.select(
        z.squared().times(1.0 / 720).plus(-1.0 / 12).times(z).plus(0.5),
        large.reciprocal().minus(decay.over(decay.negated().plus(1))));
  }
}
