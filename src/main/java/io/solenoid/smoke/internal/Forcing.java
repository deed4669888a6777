package io.solenoid.smoke.internal;

import io.solenoid.grid.Value;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Term;
import io.solenoid.physics.internal.SourceEffect;
import java.util.List;
import org.tensorflow.types.family.TFloating;

/**
 * What drives and slows a smoke, as its builder was told.
 *
 * @param gravity which acts on the free bodies alone
 */
public record Forcing(
    List<Buoyancy> buoyancy,
    List<EquationTerm.Explicit> forces,
    Quantity damping,
    Quantity confinement,
    List<SourceEffect> sources,
    List<Term<TFloating>> userTerms,
    Value gravity) {}
