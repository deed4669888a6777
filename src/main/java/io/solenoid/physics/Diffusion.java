package io.solenoid.physics;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.Laplacian;
import io.solenoid.physics.internal.StabilityLimit;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Viscosity and diffusion by an implicit Euler step, which is stable at any dt. Immutable.
 *
 * <p>With L the Laplacian and c the coefficient times dt, it solves {@code (1 - c L) y = L f} for
 * the field f, and adds {@code c y}. So the tolerance applies to the change, and the gradient holds
 * at c = 0.
 */
public final class Diffusion {
  private final Coefficient coefficient;
  private final PressureSolver solver;

  private Diffusion(Coefficient coefficient, PressureSolver solver) {
    this.coefficient = coefficient;
    this.solver = solver;
  }

  /**
   * Diffusion with a kinematic viscosity or a diffusivity, in length squared a unit of time. It may
   * vary in space and time.
   */
  public static Diffusion of(Value coefficient) {
    return new Diffusion(
        Coefficient.of(coefficient, "viscosity or diffusivity"), PressureSolver.auto());
  }

  /**
   * With an eddy viscosity or diffusivity added: {@code [batch, z, y, x]}. The sum is never below
   * 0.
   */
  public Diffusion plus(Ops tf, Operand<? extends TFloating> eddy) {
    return new Diffusion(coefficient.plus(Expr.of(tf, eddy)), solver);
  }

  /** With another solver for its system. Default: {@code auto}. */
  public Diffusion withSolver(PressureSolver newSolver) {
    return new Diffusion(coefficient, newSolver);
  }

  /** The velocity after dt. It sticks to walls, inflows and obstacles. */
  public <T extends TFloating> Velocity<T> diffuse(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    return diffuse(tf, domain, velocity, velocity, dt);
  }

  /**
   * The same within a step. Where the viscosity varies, the stress {@code nu grad u^T} is explicit.
   * It is taken from {@code start}, which should have no divergence. The run fails if dt exceeds
   * {@code 200 h^2} over the largest jump of the viscosity between two cells.
   */
  public <T extends TFloating> Velocity<T> diffuse(
      Ops tf, Domain domain, Velocity<T> velocity, Velocity<T> start, Value dt) {
    return domain.velocity(
        tf,
        () -> {
          if (coefficient.isZero()) {
            return velocity;
          }
          Instant now = domain.in(tf, "diffuse", velocity.get(0));
          Coefficient viscosity = coefficient.at(now.clock());
          Expr step = step(now, dt);
          List<Expr> predicted =
              Vectors.plusTimes(
                  now.cells().read(now.tf(), "velocity", velocity),
                  Laplacian.transposedStress(
                      now, viscosity, now.cells().read(now.tf(), "velocity", start)),
                  StabilityLimit.checked(
                      now, StabilityLimit.ofTransposedStress(now, viscosity), step));
          return Lattice.velocity(
              Lists.of(
                  now.dims(),
                  a ->
                      Laplacian.ofVelocity(now, viscosity, a)
                          .solve(
                              now.masks().constrained(now.factory(), predicted.get(a), a),
                              null,
                              null,
                              step,
                              solver.settings())));
        });
  }

  /** A centred field after dt. Nothing passes an obstacle or a side that fixes no value or flux. */
  public <T extends TFloating> Operand<T> diffuse(
      Ops tf, Domain domain, Scalar scalar, Operand<T> field, Value dt) {
    return diffuse(tf, domain, scalar.toString(), field, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> diffuse(
      Ops tf, Domain domain, String scalar, Operand<T> field, Value dt) {
    return domain.field(
        tf,
        () -> {
          Instant now = domain.in(tf, "diffuse", field);
          ScalarWalls walls = new ScalarWalls(now.factory(), now.geometry(), scalar);
          Expr values =
              walls.heldInCells(
                  Vectors.plusTimes(
                          List.of(now.cells().read(now.tf(), scalar, field)),
                          walls.fluxRate(),
                          dt.quantity().number(now.factory()))
                      .get(0));
          return (coefficient.isZero()
                  ? values
                  : Laplacian.ofScalar(now, coefficient.at(now.clock()), scalar, false)
                      .solve(values, null, null, step(now, dt), solver.settings()))
              .operand();
        });
  }

  private static Expr step(Instant now, Value dt) {
    return dt.quantity().requireNotNegative("dt of diffusion").number(now.factory());
  }
}
