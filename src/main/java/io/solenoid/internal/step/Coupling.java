package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.FreeBodies;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.body.StepLimits;
import io.solenoid.internal.body.Vectors;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.LimitStep;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.physics.Domain;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * Solves for the pressure and the free bodies' velocities together (after Batty et al. 2007), which
 * is stable at any mass ratio. With the pressure eliminated, a correction x of the predicted
 * velocities satisfies {@code (M + A) x = r}, where A is the added-mass matrix and r the momentum
 * that the prediction leaves unbalanced. Conjugate gradients solve that, with one projection for
 * each product with A, however many bodies there are. The next step starts from the result.
 *
 * @param carried the derivative of each face's velocity, before projection, by its body's
 * @param drag the momentum that each face takes in the step for a unit of its body's velocity
 */
public record Coupling(
    FieldFactory factory,
    Domain domain,
    BodyStep bodies,
    RigidModes modes,
    Project.Weighted faces,
    PressureSolver solver,
    List<Expr> carried,
    List<Expr> drag,
    Expr dt) {
  /** The cells that a body may cross in a step. Contact is found no further ahead. */
  static final double MOST_CELLS = 3;

  /**
   * For each iteration, the power of the solver's tolerance. Each correction is smaller than the
   * last.
   */
  private static final List<Double> ACCURACIES = List.of(0.7, 0.5);

  /** The projection under the corrected velocities, and the correction. */
  public record Result(Projected projected, List<Expr> correction) {}

  /**
   * Corrects a projection under the predicted velocities.
   *
   * @param impulse the momentum that each face gave its body in that projection, for a unit of
   *     volume
   */
  public Result correct(Projected predicted, List<Expr> impulse) {
    // Without a residual the iteration would learn nothing of A, and give a wrong gradient.
    List<Expr> residual =
        Fusion.detached(Vectors.plus(bodies.residual(modes.integrals(impulse)), bodies.nudge()));
    Expr floor = bodies.negligibleEnergy();
    List<Expr> velocity = predicted.velocity();
    Expr pressure = predicted.solution().pressure();
    List<Expr> correction = residual.stream().map(each -> each.number(0)).toList();
    List<Expr> direction = List.of();
    List<Expr> product = List.of();
    for (int i = 0; i < ACCURACIES.size(); i++) {
      List<Expr> next = bodies.preconditioned(residual);
      direction =
          Fusion.detached(
              i == 0
                  ? next
                  : Vectors.minus(
                      next,
                      Vectors.times(
                          direction,
                          dot(next, product).over(dot(direction, product).plus(floor)))));
      Projected response =
          respond(direction, solver.withTolerance(Math.pow(solver.tolerance(), ACCURACIES.get(i))));
      product =
          Fusion.detached(
              Vectors.plus(
                  bodies.resistance(direction),
                  reaction(direction, response.solution().pressure())));
      Expr length = dot(direction, residual).plus(floor).over(dot(direction, product).plus(floor));
      correction = Vectors.plus(correction, Vectors.times(direction, length));
      residual = Vectors.minus(residual, Vectors.times(product, length));
      velocity =
          Vectors.plus(velocity, Vectors.times(response.velocity(), length.cast(factory.type())));
      pressure = pressure.plus(response.solution().pressure().times(length.cast(factory.type())));
    }
    return new Result(
        new Projected(velocity, predicted.solution().withPressure(pressure)), correction);
  }

  private static Expr dot(List<Expr> a, List<Expr> b) {
    return Vectors.dot(a, b).reduce("Sum", 1);
  }

  /** The flow that the bodies drive at these velocities. */
  private Projected respond(List<Expr> direction, PressureSolver rough) {
    List<Expr> driven =
        Lists.of(factory.dims(), a -> carried.get(a).times(modes.velocity(direction, a)));
    return new Project(factory, faces, rough.settings(), driven, null, null, dt)
        .build(domain.implementation());
  }

  private List<Expr> reaction(List<Expr> direction, Expr pressure) {
    return modes.integrals(
        Lists.of(
            factory.dims(),
            a ->
                carried
                    .get(a)
                    .times(Stencils.gradient(faces.cells(), pressure, a))
                    .times(dt)
                    .plus(drag.get(a).times(modes.velocity(direction, a)))));
  }

  /** The bodies' fields after the step. The run fails if one has moved too far in it. */
  public Map<String, Operand<TFloating>> fields(State before, BodyStep.Result after) {
    Expr rate =
        new StepLimits(factory, new FreeBodies(domain.geometry()))
            .courantRate(BodyFields.read(factory, before), after.bodies().velocity())
            .cast(factory.type());
    Expr checked =
        new LimitStep(
                factory,
                faces.cells(),
                factory.number(MOST_CELLS).over(rate),
                dt.stopGradient(),
                "slow the free bodies")
            .build(domain.implementation());
    Expr zero = checked.minus(dt).stopGradient().cast(DataType.DT_DOUBLE);
    return BodyFields.fields(
        factory,
        before,
        new BodyStep.Result(
            after.bodies(), after.acceleration().stream().map(zero::plus).toList()));
  }
}
