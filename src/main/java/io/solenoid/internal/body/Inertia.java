package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Pose;
import java.util.Collections;
import java.util.List;

/** The bodies' masses, over the fluid's density, and estimates of what the fluid adds to them. */
final class Inertia {
  final Expr ratio;
  final Expr volume;
  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final List<Expr> spread;

  Inertia(FieldFactory outer, FreeBodies bodies) {
    factory = outer.precise();
    this.bodies = bodies;
    ratio = bodies.given(factory, Freedom::massRatio);
    MassProperties shapes = bodies.shapes(factory);
    volume = shapes.volume();
    spread = shapes.spread();
  }

  /** The root mean square distance from the centre of mass. */
  Expr gyrationRadius() {
    return trace().sqrt();
  }

  private Expr trace() {
    return Expr.sum(Lists.of(factory.dims(), a -> spread.get(a * factory.dims() + a)));
  }

  /** The mass matrix of the displaced fluid, in the domain's axes. */
  Blocks displaced(List<Expr> orientation) {
    List<Expr> translation = Collections.nCopies(factory.dims(), volume);
    if (factory.dims() == 2) {
      return new Blocks(translation, List.of(List.of(volume.times(trace()))));
    }
    Pose.Rotation rotation = Pose.Rotation.of(orientation);
    List<List<Expr>> rows = Lists.of(3, a -> rotation.apply(spread.subList(3 * a, 3 * a + 3)));
    List<List<Expr>> turned =
        Lists.of(3, b -> rotation.apply(Lists.of(3, a -> rows.get(a).get(b))));
    return new Blocks(
        translation,
        Lists.of(
            3,
            a ->
                Lists.of(
                    3,
                    b ->
                        (a == b ? trace() : factory.number(0))
                            .minus(turned.get(Math.min(a, b)).get(Math.max(a, b)))
                            .times(volume))));
  }

  /** The volume of a layer of this thickness round each body, over its own. */
  Expr dragged(Expr layer) {
    return layer.over(radius()).times(factory.dims());
  }

  /** The radius of a sphere of the same volume. */
  private Expr radius() {
    return volume
        .times(factory.dims() == 2 ? 1 / Math.PI : 0.75 / Math.PI)
        .apply("Pow", factory.number(1.0 / factory.dims()));
  }

  /**
   * The mass matrix with the added mass and the viscous drag of one step, roughly. The added mass
   * is a sphere's, and grows for a slender body as that of a plate does across it.
   *
   * @param wet the share of each body that the fluid surrounds
   * @param layer the thickness of the fluid that viscosity drags along in the step
   * @param least whether to stay below the true mass, and not near its largest eigenvalues
   */
  Blocks withFluid(List<Expr> orientation, Expr wet, Expr layer, boolean least) {
    int dims = factory.dims();
    Expr slender =
        trace()
            .over(radius().squared().times(dims / (dims + 2.0)))
            .apply("Pow", factory.number(dims / 2.0));
    Expr added = (least ? slender.apply("Reciprocal") : slender).times(wet).times(1.0 / (dims - 1));
    Expr dragged = least ? factory.number(0) : dragged(layer).times(wet);
    Expr corners =
        bodies.table(factory, solid -> solid.form() instanceof Ball ? 0 : least ? 0.1 : 0.4);
    return displaced(orientation)
        .map(
            mass -> mass.times(ratio.plus(added).plus(dragged)),
            mass -> mass.times(ratio.plus(added.times(corners)).plus(dragged.times(2))));
  }
}
