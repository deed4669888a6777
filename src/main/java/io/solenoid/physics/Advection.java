package io.solenoid.physics;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.ops.Flux;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.physics.internal.Backtraces;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The advection schemes, which transport a field with the flow.
 *
 * <p>The two semi-Lagrangian schemes are stable at any dt and make no new extremes; a backtrace
 * that would leave the domain stops at its boundary. The finite-volume schemes are conservative and
 * of second order, but need a dt up to {@link FiniteVolume#largestDt}.
 */
public enum Advection {
  /**
   * Stam's scheme: it follows the characteristic of each sample straight back, and interpolates
   * there. First order, and the fastest. It does not conserve a scalar's total.
   */
  SEMI_LAGRANGIAN,
  /**
   * MacCormack's scheme: it estimates the semi-Lagrangian error by a step back in time, and removes
   * it, with a limiter. A mass fixer then restores a scalar's total.
   */
  MACCORMACK,
  /**
   * Finite volumes with central differences. They have no numerical dissipation, so a coarse grid
   * shows oscillations.
   */
  CENTRAL,
  /** Finite volumes with Leonard's QUICK interpolation, which damps those oscillations. */
  QUICK,
  /** Finite volumes with van Leer's limiter, which keep a scalar both conserved and bounded. */
  VAN_LEER;

  /** Whether it is one of the schemes of {@link FiniteVolume}. */
  public boolean isFiniteVolume() {
    return this != SEMI_LAGRANGIAN && this != MACCORMACK;
  }

  SharedConstants.FaceValue faceValue() {
    return SharedConstants.FaceValue.valueOf(name());
  }

  /** The velocity after it has carried itself for dt. */
  public <T extends TFloating> Velocity<T> advect(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    return domain.velocity(
        tf,
        () -> {
          FieldFactory factory = domain.factory(Scopes.under(tf, "advect"), velocity.get(0));
          List<Expr> components = domain.cells().read(factory.tf(), "velocity", velocity);
          List<GhostCells> ghosts = GhostCells.ofVelocity(factory, domain.sides());
          return Lattice.velocity(advect(factory, domain, components, ghosts, components, dt));
        });
  }

  /**
   * A field at the cells' centres after the velocity has carried it for dt. The semi-Lagrangian
   * schemes make it 0 in obstacles.
   *
   * @param scalar whose boundary values flow in
   */
  public <T extends TFloating> Operand<T> advect(
      Ops tf, Domain domain, Scalar scalar, Operand<T> field, Velocity<T> velocity, Value dt) {
    return advect(tf, domain, scalar.toString(), field, velocity, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> advect(
      Ops tf, Domain domain, String scalar, Operand<T> field, Velocity<T> velocity, Value dt) {
    return domain.field(
        tf,
        () -> {
          FieldFactory factory = domain.factory(Scopes.under(tf, "advect"), field);
          return advect(
                  factory,
                  domain,
                  List.of(domain.cells().read(factory.tf(), scalar, field)),
                  List.of(GhostCells.of(factory, domain.sides(), scalar)),
                  domain.cells().read(factory.tf(), "velocity", velocity),
                  dt)
              .get(0)
              .operand();
        });
  }

  private List<Expr> advect(
      FieldFactory factory,
      Domain domain,
      List<Expr> fields,
      List<GhostCells> ghosts,
      List<Expr> velocity,
      Value dt) {
    Expr step = dt.quantity().requireNumber("dt").number(factory);
    if (isFiniteVolume()) {
      return inStages(factory, domain, fields, ghosts, velocity, step);
    }
    return new Backtraces(domain.in(factory), this == MACCORMACK)
        .advect(fields, ghosts, velocity, step);
  }

  private List<Expr> inStages(
      FieldFactory factory,
      Domain domain,
      List<Expr> fields,
      List<GhostCells> ghosts,
      List<Expr> velocity,
      Expr dt) {
    Instant now = domain.in(factory);
    Expr inviscid = factory.number(0);
    Expr checked =
        StabilityLimit.checked(now, List.of(StabilityLimit.ofAdvection(now, velocity)), dt);
    boolean carriesItself = fields.equals(velocity);
    if (this == VAN_LEER && !carriesItself) {
      return List.of(
          RungeKutta.strongStabilityPreserving(
              fields.get(0),
              (field, fraction) ->
                  new Flux(
                          factory,
                          faceValue(),
                          List.of(field),
                          List.of(field),
                          ghosts,
                          velocity,
                          inviscid,
                          checked.times(fraction))
                      .build(domain.implementation())
                      .get(0)));
    }
    return RungeKutta.integrate(
        fields,
        (reached, fraction) ->
            new Flux(
                    factory,
                    faceValue(),
                    fields,
                    reached,
                    ghosts,
                    carriesItself ? reached : velocity,
                    inviscid,
                    checked.times(fraction))
                .build(domain.implementation()));
  }
}
