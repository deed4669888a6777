package io.solenoid.internal.step;

import io.solenoid.physics.Term;
import java.util.List;
import org.tensorflow.types.family.TFloating;

/** Advances a state over a list of terms, and keeps its velocity free of divergence. */
public interface Integrator {
  State step(StepContext context, State start, List<Term<TFloating>> terms);
}
