package io.solenoid.smoke.internal;

import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Period;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.SourceEffect;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one source adds to a field in a unit of time. */
record SourceRates(SourceEffect effect) implements EquationTerm.Explicit {
  /** Those of a scalar; or for null, of the velocity. */
  static List<SourceRates> of(@Nullable String scalar, List<SourceEffect> all) {
    return all.stream()
        .filter(effect -> effect.isRate() && Objects.equals(effect.scalar(), scalar))
        .map(SourceRates::new)
        .toList();
  }

  @Override
  public List<Expr> rate(StepStage stage) {
    Instant end = stage.in(stage.end());
    return effect.lattices(end.cells()).stream()
        .map(
            lattice ->
                effect.rate(
                    stage.now(), end, lattice, stage.time(stage.start()), stage.time(stage.end())))
        .toList();
  }

  @Override
  public boolean readsControls() {
    return effect.value().readsControls();
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return Signal.of(effect.value(), k -> effect.lattices(now.now().cells()).get(k).places());
  }

  @Override
  public List<Period> periods() {
    return Stream.ofNullable(effect.period()).toList();
  }
}
