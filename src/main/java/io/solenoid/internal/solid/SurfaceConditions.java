package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What an obstacle's surface does beside moving with it.
 *
 * @param scalars the Dirichlet values, by the scalars' names
 * @param memo of the jets' arrays, for an obstacle that stays in place
 */
public record SurfaceConditions(
    List<Nozzle> jets, Map<String, Quantity> scalars, Memo memo, Clock clock) {
  /** Tight and insulated. */
  public static final SurfaceConditions PLAIN =
      new SurfaceConditions(List.of(), Map.of(), new Memo(), Clock.START);

  public SurfaceConditions withJet(Nozzle jet) {
    return new SurfaceConditions(Lists.join(jets, List.of(jet)), scalars, memo, clock);
  }

  public SurfaceConditions with(String scalar, Quantity value) {
    return new SurfaceConditions(jets, Lists.with(scalars, scalar, value), memo, clock);
  }

  /** For one obstacle alone, since its arrays depend on that obstacle's shape. */
  public SurfaceConditions unshared() {
    return new SurfaceConditions(jets, scalars, new Memo(), clock);
  }

  SurfaceConditions at(Clock now) {
    return new SurfaceConditions(jets, scalars, memo, now);
  }

  /** The value at which it holds a scalar now, or 0. */
  Quantity value(String scalar) {
    return scalars.getOrDefault(scalar, Quantity.ZERO).at(clock);
  }

  boolean varies() {
    return Stream.concat(jets.stream().map(Nozzle::flow), scalars.values().stream())
        .anyMatch(Quantity::variesInTime);
  }

  /** Whether all jets have their place in numbers, and such a flow. */
  boolean jetsAre(Predicate<Quantity> flow) {
    return jets.stream().allMatch(jet -> jet.hasFixedPlace() && flow.test(jet.flow()));
  }
}
