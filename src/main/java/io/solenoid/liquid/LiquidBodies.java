package io.solenoid.liquid;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Space;
import io.solenoid.physics.Domain;
import java.util.List;
import org.tensorflow.types.family.TFloating;

/**
 * A liquid's hot operators. {@link GraphLiquid} defines them; native/cpu/liquid/rules.h has the
 * same numbers.
 */
interface LiquidBodies {
  /** A face that has less of a particle than this is not touched. */
  double LEAST_MASS = 1e-3;

  /**
   * The most substeps of a particle, and the most cells from its start at which it reads the flow.
   */
  int SUBSTEPS = 3;

  /** How near a particle may come to a wall or an obstacle, in cells. */
  double MARGIN = 0.05;

  /**
   * The fill on the surface. Particles at rest often give exactly one half, so it is a little more.
   */
  double LEVEL = 0.501;

  /** The surface is never taken to be nearer to a liquid cell's centre than this, in cells. */
  double NEAREST = 0.01;

  /** A fill this near to 1 is left alone. */
  double SLACK = 0.002;

  /** The largest error of the fill that one step works on. */
  double MOST_EXCESS = 0.5;

  static LiquidBodies of(Space space, Domain domain) {
    return domain.isNative() ? new NativeLiquid(space, domain) : new GraphLiquid(space, domain);
  }

  /**
   * A particle's new velocity is {@code after}, plus {@code keep} times its lead over {@code
   * before}.
   */
  record Flow(List<Expr> before, List<Expr> after, List<Expr> carrier, double keep) {}

  /** Velocity components, and the faces on which they are known. */
  record Known(List<Expr> values, List<Expr> faces) {}

  /**
   * The conditions at the free surface and at solids.
   *
   * @param flags the extended mask, in which only the liquid is fluid
   * @param excess of the fill over 1, where that tells of a wrong volume
   * @param weights of the faces: one over the share of the way to the air that lies in the liquid
   * @param held the velocity, with that of a solid on each face where one stops the liquid
   * @param wet the faces of liquid cells
   */
  record Conditions(Expr flags, Expr excess, List<Expr> weights, List<Expr> held, List<Expr> wet) {}

  /** Adds {@code [batch or 1, rows, 1]} to the particles' rows. */
  Expr shift(Expr rows, Expr by);

  /** The fill takes no account of obstacles. */
  <T extends TFloating> Deposit<T> scatter(Particles<T> particles);

  <T extends TFloating> Particles<T> gather(Particles<T> particles, Flow flow, Expr dt);

  /** In each layer, a face that is not known takes the mean of the known ones round it, if any. */
  Known extrapolate(List<Expr> values, List<Expr> known, int layers);

  Conditions bound(Expr fill, List<Expr> velocity);
}
