package io.solenoid.smoke.internal;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Hold;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.value.Period;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.SourceEffect;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values at which sources hold a field. Sources act in their order, so a rate adds to a value
 * that was set before it.
 *
 * @param effects all on that field, from the first that holds it
 */
record SourceValues(List<SourceEffect> effects) implements EquationTerm.Held {
  /** Those of a scalar; or for null, of the velocity. */
  static List<SourceValues> of(@Nullable String scalar, List<SourceEffect> all) {
    List<SourceEffect> own =
        all.stream()
            .filter(effect -> Objects.equals(effect.scalar(), scalar))
            .dropWhile(SourceEffect::isRate)
            .toList();
    return own.isEmpty() ? List.of() : List.of(new SourceValues(own));
  }

  @Override
  public Hold hold(StepStage stage) {
    Instant end = stage.in(stage.end()).under("source");
    Hold hold = Hold.NONE;
    for (SourceEffect effect : effects) {
      List<Lattice> lattices = effect.lattices(end.cells());
      hold =
          effect.isRate()
              ? new Hold(
                  hold.where(),
                  Vectors.plusTimes(
                      hold.values(), new SourceRates(effect).rate(stage), stage.length()))
              : hold.then(
                  new Hold(
                      lattices.stream()
                          .map(
                              lattice ->
                                  effect.held(
                                      end,
                                      lattice,
                                      stage.time(stage.start()),
                                      stage.time(stage.end())))
                          .toList(),
                      lattices.stream().map(lattice -> effect.value(end, lattice)).toList()));
    }
    return hold;
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return holding().flatMap(each -> each.signals(now).stream()).toList();
  }

  @Override
  public List<Period> periods() {
    return holding().flatMap(each -> each.periods().stream()).toList();
  }

  /** A value varies, starts and stops as a rate does. */
  private Stream<SourceRates> holding() {
    return effects.stream().filter(effect -> !effect.isRate()).map(SourceRates::new);
  }
}
