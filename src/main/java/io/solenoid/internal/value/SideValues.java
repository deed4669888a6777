package io.solenoid.internal.value;

import java.util.HashMap;
import java.util.Map;

/**
 * What one side of the domain prescribes.
 *
 * @param velocity a vector; or, if {@code normalOnly}, the speed into the domain
 * @param parabolic whether the velocity is the mean of a parabolic profile
 * @param scalars the Dirichlet values, by the scalars' names
 */
public record SideValues(
    Quantity velocity, boolean normalOnly, boolean parabolic, Map<String, Quantity> scalars) {
  public SideValues withParabolicProfile() {
    return new SideValues(velocity, normalOnly, true, scalars);
  }

  public SideValues with(String scalar, Quantity value) {
    Map<String, Quantity> more = new HashMap<>(scalars);
    more.put(scalar, value);
    return new SideValues(velocity, normalOnly, parabolic, Map.copyOf(more));
  }
}
