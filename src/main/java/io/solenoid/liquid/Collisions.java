package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.liquid.internal.Walls;
import io.solenoid.physics.Domain;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** Keeps particles out of obstacles, by their true shapes and not by their cells. */
public final class Collisions {
  /** The step of the differences that give a surface's normal, in cells. */
  private static final double PROBE = 1e-3;

  private final FieldFactory factory;
  private final Domain domain;
  private final double margin;

  private Collisions(FieldFactory factory, Domain domain) {
    this.factory = factory;
    this.domain = domain;
    margin = SharedConstants.MARGIN * domain.geometry().cells().shortestSpacing();
  }

  /**
   * Pushes each particle that is in an obstacle to its surface. Where that fails, as in a corner or
   * a mask, it goes back to where it came from, and moves with the obstacle. One that is inside
   * even then has been crushed, and is no longer present.
   *
   * @param domain at the end of the step
   */
  public static <T extends TFloating> Particles<T> resolve(
      Ops tf, Domain domain, Particles<T> before, Particles<T> moved, Value dt) {
    if (domain.obstacles().isEmpty()) {
      return moved;
    }
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "collisions"), moved.positions());
    return new Collisions(factory, domain)
        .resolve(
            before.read(factory),
            moved.read(factory),
            dt.quantity().requireNumber("dt").row(factory));
  }

  private Expr clearance(Expr positions) {
    return domain
        .geometry()
        .clearance(Particles.rows(positions, factory.dims()), domain.implementation());
  }

  private <T extends TFloating> Particles<T> resolve(
      Particles<T> before, Particles<T> moved, Expr dt) {
    // Few particles are near, so all the rest works on those alone.
    Expr near = clearance(moved.positions.discreteChoice()).below(factory.precise().number(margin));
    Expr columns = near.and(moved.present.above(factory.number(0))).reduceBatch("Any").indices();
    Expr start = moved.positions.gather(columns, 2);
    Expr pushed = pushed(pushed(start));
    Expr back = before.positions.gather(columns, 2);
    Expr carried =
        new Walls(factory, domain.geometry().sides())
            .confine(back.plus(velocityAt(start).times(dt)));
    Expr end = isInside(pushed).select(carried, pushed);
    Expr crushed = placed(isInside(end).cast(factory.type()), columns, moved.present);
    return moved
        .withPositions(
            moved.positions.plus(placed(end.minus(start), columns, moved.positions)).operand())
        .keeping(crushed.is(0));
  }

  private Expr isInside(Expr positions) {
    return clearance(positions.discreteChoice())
        .below(factory.precise().number(0))
        .discreteChoice();
  }

  /**
   * One move along the normal. Row 0 of the probes is the particle; two more follow for each axis.
   */
  private Expr pushed(Expr positions) {
    int dims = factory.dims();
    double probe = PROBE * domain.geometry().cells().shortestSpacing();
    Expr distances =
        domain
            .geometry()
            .clearance(
                Lists.of(
                    dims,
                    a -> {
                      double[] shifts = new double[2 * dims + 1];
                      shifts[1 + a] = probe;
                      shifts[1 + dims + a] = -probe;
                      return positions
                          .at(1, a)
                          .cast(DataType.DT_DOUBLE)
                          .plus(factory.precise().vector(shifts).reshape(1, -1, 1));
                    }),
                domain.implementation());
    Expr slopes =
        distances.trimmed(1, 1, dims).minus(distances.trimmed(1, 1 + dims, 0)).times(0.5 / probe);
    Expr length = Expr.sum(Particles.rows(slopes.squared(), dims)).plus(1e-12).sqrt();
    Expr depth = distances.first(1).negated().plus(margin).max(distances.number(0));
    return new Walls(factory, domain.geometry().sides())
        .confine(positions.plus(slopes.times(depth.over(length)).cast(factory.type())));
  }

  /** The velocity of the last obstacle that lies within the margin. */
  private Expr velocityAt(Expr positions) {
    return Expr.concat(
            1,
            Lists.of(
                factory.dims(),
                a ->
                    Points.measure(
                        domain.geometry().cells(),
                        Particles.rows(positions, factory.dims()),
                        points -> velocityAt(points, a))))
        .cast(factory.type());
  }

  private Expr velocityAt(Points points, int axis) {
    return domain.geometry().velocityNear(points, axis, margin, domain.implementation());
  }

  /** An array like {@code whole} that has these values in some columns, and 0 in the others. */
  private static Expr placed(Expr values, Expr columns, Expr whole) {
    Expr shape = whole.discreteChoice().shape();
    Expr at = whole.discreteChoice().rowStarts(shape.last(0).reshape()).plus(columns);
    return values.summedAt(at, whole.discreteChoice().apply("Size")).apply("Reshape", shape);
  }
}
