package io.solenoid.internal.step;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Places;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** An input of a step as a function of the time, which the choice of dt looks ahead at. */
@FunctionalInterface
public interface Signal {
  /** Its values at an instant, in any shape that broadcasts against a field. */
  Expr at(StepStage now);

  /** Those components of a number or a vector that read the time. They are the same everywhere. */
  static List<Signal> of(Quantity value) {
    return of(value, component -> null);
  }

  /** The same for one that may vary in space, and whose components lie at these places. */
  static List<Signal> of(Quantity value, IntFunction<@Nullable Places> places) {
    List<Signal> signals = new ArrayList<>();
    for (int k = 0; k < value.parts().size(); k++) {
      Quantity part = value.parts().get(k);
      if (part.readsTime()) {
        // A formula is sampled at a few thousand points. One that reads an operand may need them
        // all.
        Places all = places.apply(k);
        Places some =
            all == null || !part.isKnown() ? all : all.thinned(all.lines().size() == 2 ? 32 : 16);
        signals.add(now -> part.at(now.now().clock()).field(now.factory().precise(), some));
      }
    }
    return signals;
  }
}
