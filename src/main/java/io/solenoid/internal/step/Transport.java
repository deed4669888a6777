package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.EddyViscosity;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * How a smoke carries and diffuses its fields.
 *
 * @param diffusivities of the scalars that have their own
 * @param prandtl the eddy viscosity over the eddy diffusivity
 * @param solver of implicit diffusion
 * @param sidesOnly the domain without its obstacles, if there are free bodies
 */
public record Transport(
    Advection scheme,
    Value viscosity,
    Value diffusivity,
    Map<String, Value> diffusivities,
    @Nullable EddyViscosity<TFloating> subgrid,
    Value prandtl,
    PressureSolver solver,
    @Nullable Domain sidesOnly) {
  /** Whether the obstacles are immersed boundaries, and not whole cells. */
  public boolean isSmooth() {
    return scheme.isFiniteVolume() || sidesOnly != null;
  }

  public Transport withBackend(Backend backend) {
    return new Transport(
        scheme,
        viscosity,
        diffusivity,
        diffusivities,
        subgrid,
        prandtl,
        solver,
        sidesOnly == null ? null : sidesOnly.withBackend(backend));
  }

  boolean diffuses(String scalar) {
    return subgrid != null || !diffusivities.getOrDefault(scalar, diffusivity).quantity().isZero();
  }

  /** With the eddy viscosity of a state. */
  public Frozen from(Ops tf, Domain domain, State state) {
    if (subgrid == null) {
      return new Frozen(this, tf, null, null);
    }
    Lattice cells = domain.geometry().cells();
    FieldFactory factory = cells.factory(tf, state.pressure());
    Expr eddy =
        cells
            .read(tf, "eddy viscosity", subgrid.of(tf, domain, state.velocity()))
            .cast(factory.type());
    return new Frozen(this, tf, Fusion.stored(eddy), eddy.over(prandtl.quantity().number(factory)));
  }

  /** The operators for one step, in which the eddy viscosity stays as it is. */
  public record Frozen(
      Transport given, Ops tf, @Nullable Expr eddyViscosity, @Nullable Expr eddyDiffusivity) {
    public Coefficient viscosity() {
      return new Coefficient(given.viscosity.quantity(), eddyViscosity);
    }

    /** Requires a finite-volume scheme. */
    public FiniteVolume volumes() {
      FiniteVolume volumes = FiniteVolume.of(given.scheme, given.viscosity, given.diffusivity);
      for (Map.Entry<String, Value> own : given.diffusivities.entrySet()) {
        volumes = volumes.withDiffusivity(own.getKey(), own.getValue());
      }
      return eddyViscosity == null || eddyDiffusivity == null
          ? volumes
          : volumes.plus(
              tf, eddyViscosity.<TFloating>operand(), eddyDiffusivity.<TFloating>operand());
    }

    private Diffusion diffusion(Value coefficient, @Nullable Expr eddy) {
      Diffusion molecular = Diffusion.of(coefficient).withSolver(given.solver);
      return eddy == null ? molecular : molecular.plus(tf, eddy.<TFloating>operand());
    }

    public List<Term<TFloating>> terms() {
      return given.scheme.isFiniteVolume()
          ? Terms.fluxes(volumes(), given.scheme == Advection.VAN_LEER)
          : Terms.tracing(
              given.scheme,
              scalar ->
                  diffusion(
                      given.diffusivities.getOrDefault(scalar, given.diffusivity), eddyDiffusivity),
              given.sidesOnly);
    }

    /**
     * The scheme's integrator.
     *
     * @param bodyForces the terms that a hydrostatic pressure may balance
     * @param constraints the terms that hold values
     */
    public Integrator integrator(
        PressureSolver projection,
        List<Term<TFloating>> bodyForces,
        List<Term<TFloating>> constraints,
        @Nullable BodiesInSmoke bodies) {
      if (given.scheme.isFiniteVolume()) {
        return new RungeKuttaIntegrator(volumes(), projection, bodies);
      }
      if (bodies != null) {
        return new ImmersedSplitIntegrator(
            bodies,
            Objects.requireNonNull(given.sidesOnly),
            given.scheme == Advection.MACCORMACK,
            diffusion(given.viscosity, eddyViscosity),
            constraints);
      }
      ViscousStep viscous =
          viscosity().isZero()
              ? null
              : new ViscousStep(
                  viscosity(), diffusion(given.viscosity, eddyViscosity), given.solver, bodyForces);
      return new SplitIntegrator(
          projection, given.scheme == Advection.MACCORMACK, viscous, constraints);
    }
  }
}
