package io.solenoid.physics.internal;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The projection of every fluid and scheme: {@code u - dt w grad p} without divergence, for the
 * faces' weights w. Free bodies add their velocities to its unknowns.
 *
 * @param dt shaped to broadcast against a field
 */
public record PressureProjection(Instant now, Project.Faces faces, Expr dt, PressureSolver solver) {
  /**
   * The free bodies, as the faces near them see them. The fluid has taken its stage under their
   * predicted velocities.
   *
   * @param carried the derivative of each face's velocity, before the projection, by its body's
   * @param drag the momentum that each face takes in the step for a unit of its body's velocity
   * @param impulse the momentum that each face gives its body beside the pressure's, for a unit of
   *     volume
   * @param sealed the share of the bodies' divergence that each cell keeps; null for none
   */
  public record Bodies(
      BodyStep step,
      RigidModes modes,
      List<Expr> carried,
      List<Expr> drag,
      List<Expr> impulse,
      @Nullable Expr sealed) {}

  /** The fluid's result, and that of the bodies if there are any. */
  public record Result(Projected fluid, BodyStep.@Nullable Result bodies) {}

  /** Throws unless dt is a number that a pressure can be divided by. */
  public static Quantity requireStep(Value dt) {
    if (dt.quantity().requireNumber("dt").isZero()) {
      throw new IllegalArgumentException("dt must not be 0.");
    }
    return dt.quantity();
  }

  /** Solves for the pressure, from a guess of it, and for the bodies' velocities. */
  public Result solve(
      List<Expr> velocity, @Nullable Expr source, @Nullable Expr guess, @Nullable Bodies bodies) {
    Projected fluid = project(velocity, source, guess);
    return bodies == null ? new Result(fluid, null) : new BodyCoupling(this, bodies).correct(fluid);
  }

  /** Without free bodies. With weighted faces a source gives the divergence that is to remain. */
  public Projected project(List<Expr> velocity, @Nullable Expr source, @Nullable Expr guess) {
    return new Project(
            now.under("project").factory(), faces, solver.settings(), velocity, source, guess, dt)
        .build(now.implementation());
  }

  /** The same projection, to a power of its tolerance. */
  public PressureProjection rough(double power) {
    return new PressureProjection(
        now, faces, dt, solver.withTolerance(Math.pow(solver.tolerance(), power)));
  }

  /** The pressure whose gradient balances as much of these accelerations as any can. */
  public Expr balancing(List<Expr> accelerations) {
    Lattice cells = now.cells();
    List<Expr> fluxes =
        Lists.of(
            now.dims(),
            a ->
                weighted(
                    cells
                        .faces(a)
                        .withPeriodicSeam(
                            accelerations
                                .get(a)
                                .plus(cells.faces(a).places().zeros(now.factory()))),
                    a));
    PoissonSystem system =
        new PoissonSystem(
            cells,
            flags().mask(),
            faces instanceof Project.Weighted weighted ? weighted.weights() : List.of(),
            0);
    // The choice of solver is for the projection; the other solves share only its limits.
    return system
        .solve(
            solver.withType(PressureSolver.Type.AUTO).settings().on(now.implementation()),
            Stencils.divergence(cells, fluxes),
            null)
        .pressure();
  }

  /** A component of a pressure's gradient, on the stored faces. */
  public Expr gradient(Expr pressure, int axis) {
    return flags().pressureGradient(now.cells(), pressure, axis);
  }

  /** What a pressure takes from a component of the velocity. */
  public Expr push(Expr pressure, int axis) {
    return weighted(gradient(pressure, axis), axis).times(dt);
  }

  private Expr weighted(Expr onFaces, int axis) {
    return faces instanceof Project.Weighted weighted
        ? onFaces.times(weighted.weights().get(axis)).onlyWhere(flags().open(axis))
        : onFaces.onlyWhere(((Project.Masked) faces).masks().open(now.tf(), axis));
  }

  private Flags flags() {
    return new Flags(
        faces instanceof Project.Weighted weighted
            ? weighted.flags()
            : ((Project.Masked) faces).masks().flags(now.tf()),
        now.dims());
  }
}
