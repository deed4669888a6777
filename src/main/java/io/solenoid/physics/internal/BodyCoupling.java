package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * Solves for the pressure and the free bodies' velocities together (after Batty et al. 2007), which
 * is stable at any mass ratio. With the pressure eliminated, a correction x of the predicted
 * velocities satisfies {@code (M + A) x = r}, where A is the added-mass matrix and r the momentum
 * that the prediction leaves unbalanced. Conjugate gradients solve that, with one projection for
 * each product with A, however many bodies there are. The next step starts from the result.
 */
record BodyCoupling(PressureProjection projection, PressureProjection.Bodies bodies) {
  /**
   * For each iteration, the power of the solver's tolerance. Each correction is smaller than the
   * last.
   */
  private static final List<Double> ACCURACIES = List.of(0.7, 0.5);

  /** Corrects a projection under the predicted velocities. */
  PressureProjection.Result correct(Projected predicted) {
    BodyStep step = bodies.step();
    DataType type = projection.now().factory().type();
    List<Expr> velocity = predicted.velocity();
    Expr pressure = predicted.solution().pressure();
    List<Expr> impulse =
        bodies.modes().integrals(Vectors.minus(bodies.impulse(), pushOnBodies(pressure)));
    // Without a residual the iteration would learn nothing of A, and give a wrong gradient.
    List<Expr> residual = Fusion.detached(Vectors.plus(step.residual(impulse), step.nudge()));
    Expr floor = step.negligibleEnergy();
    List<Expr> correction = residual.stream().map(each -> each.number(0)).toList();
    List<Expr> direction = List.of();
    List<Expr> product = List.of();
    for (double accuracy : ACCURACIES) {
      List<Expr> next = step.preconditioned(residual);
      direction =
          Fusion.detached(
              direction.isEmpty()
                  ? next
                  : Vectors.minus(
                      next,
                      Vectors.times(
                          direction,
                          dot(next, product).over(dot(direction, product).plus(floor)))));
      List<Expr> rigid = onFaces(direction);
      Projected response =
          projection
              .rough(accuracy)
              .project(Vectors.products(bodies.carried(), rigid), kept(rigid), null);
      List<Expr> reaction =
          Vectors.plus(
              pushOnBodies(response.solution().pressure()), Vectors.products(bodies.drag(), rigid));
      product =
          Fusion.detached(
              Vectors.plus(step.resistance(direction), bodies.modes().integrals(reaction)));
      Expr length = dot(direction, residual).plus(floor).over(dot(direction, product).plus(floor));
      correction = Vectors.plus(correction, Vectors.times(direction, length));
      residual = Vectors.minus(residual, Vectors.times(product, length));
      velocity = Vectors.plus(velocity, Vectors.times(response.velocity(), length.cast(type)));
      pressure = pressure.plus(response.solution().pressure().times(length.cast(type)));
    }
    return new PressureProjection.Result(
        new Projected(velocity, predicted.solution().withPressure(pressure)),
        step.finish(correction));
  }

  /** What the sealed cells keep of the divergence of the bodies' own velocity. */
  private @Nullable Expr kept(List<Expr> rigid) {
    Instant now = projection.now();
    return bodies.sealed() == null
        ? null
        : Stencils.divergence(
                now.cells(),
                Lists.of(
                    now.dims(),
                    a -> rigid.get(a).onlyWhere(now.geometry().sideMasks().open(now.tf(), a))))
            .times(bodies.sealed());
  }

  private List<Expr> onFaces(List<Expr> generalised) {
    return Lists.of(bodies.carried().size(), a -> bodies.modes().velocity(generalised, a));
  }

  /**
   * It is taken apart from the other impulses, so that faces in the open fluid add no rounding
   * errors.
   */
  private List<Expr> pushOnBodies(Expr pressure) {
    Instant now = projection.now();
    return Lists.of(
        bodies.carried().size(),
        a -> {
          Expr push = bodies.carried().get(a).times(projection.gradient(pressure, a));
          // What a sealed cell does not displace does no work, which keeps the iteration's matrix
          // symmetric.
          return (bodies.sealed() == null
                  ? push
                  : push.minus(
                      projection
                          .gradient(pressure.times(bodies.sealed()), a)
                          .onlyWhere(now.geometry().sideMasks().open(now.tf(), a))))
              .times(projection.dt());
        });
  }

  private static Expr dot(List<Expr> a, List<Expr> b) {
    return Vectors.dot(a, b).reduce("Sum", 1);
  }
}
