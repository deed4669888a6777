package io.solenoid.internal.step;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.body.Vectors;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Term;
import java.util.List;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Operator splitting with free bodies. The velocity is advected and diffused as if there were no
 * obstacle, and the projection then imposes them all as immersed boundaries.
 *
 * @param sidesOnly the domain without its obstacles
 * @see SplitIntegrator
 */
record ImmersedSplitIntegrator(
    BodiesInSmoke bodies,
    Domain sidesOnly,
    boolean conserves,
    Diffusion diffusion,
    List<Term<TFloating>> constraints)
    implements Integrator {
  @Override
  public State step(StepContext context, State state, List<Term<TFloating>> terms) {
    Ops tf = context.tf();
    StepContext.Moment end = context.after(1);
    State start =
        new UncoveredCells(context.factory(), context.start().domain(), end.domain())
            .fill(state, conserves);
    Prediction stage = new Prediction(context, end, null, context.dt(), end, start);
    State predicted = stage.after(terms);
    // Viscosity must see the bodies' new velocity, or their drag would lag by a step.
    List<Expr> gain = bodies.interiorGain(end.domain());
    Velocity<TFloating> diffused =
        diffusion.diffuse(
            tf,
            sidesOnly.at(end.domain().clock()),
            Lattice.<TFloating>velocity(
                Vectors.plus(Expr.all(tf, predicted.velocity().components()), gain)),
            start.velocity(),
            context.dt());
    State viscous =
        predicted.withVelocity(
            Lattice.velocity(Vectors.minus(Expr.all(tf, diffused.components()), gain)));
    return bodies.project(
        state,
        stage,
        new Prediction(context, end, null, context.dt(), end, viscous).after(constraints),
        state.pressure());
  }
}
