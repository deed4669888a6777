package io.solenoid.testing;

import static org.assertj.core.api.Assertions.assertThat;

/** Bounds that follow from the methods, in cells. */
public final class Estimates {
  /**
   * A contact's gap is a mean with weights that fall by e in this distance, so it blurs as much.
   */
  public static final double CONTACT_BLUR = 0.25;

  private Estimates() {}

  /**
   * A step may leave a body {@code acceleration dt^2} too deep, and the next removes 0.3 of an
   * overlap. The two balance at this depth.
   */
  public static double contactSag(double acceleration, double dt) {
    return acceleration * dt * dt / 0.3;
  }

  /** How far from touching a body may rest, when this acceleration presses it on. */
  public static double contact(double acceleration, double dt) {
    return CONTACT_BLUR + contactSag(acceleration, dt);
  }

  /**
   * For the relative errors on a grid and on one twice as fine. Terms of higher order may hide a
   * quarter of an order.
   */
  public static void assertFirstOrder(double coarse, double fine) {
    assertThat(Math.log(Math.abs(coarse / fine)) / Math.log(2))
        .as("the order of the errors %s and %s", coarse, fine)
        .isGreaterThan(0.75);
  }
}
