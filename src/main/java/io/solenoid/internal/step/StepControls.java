package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Quantity;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The controls that one step was given. It notes which of them are read. */
public final class StepControls implements Controls {
  private final Map<String, Value> given;
  private final Set<String> read = new TreeSet<>();

  public StepControls(Map<String, Value> given) {
    this.given = new TreeMap<>(given);
  }

  @Override
  public Quantity get(String name, Quantity fallback) {
    read.add(name);
    Value value = given.get(name);
    return value == null ? fallback : value.quantity();
  }

  /** A control that nothing has read is most likely misspelled. */
  public void requireAllRead() {
    for (String name : given.keySet()) {
      if (!read.contains(name)) {
        throw new IllegalArgumentException(
            "No term or value of this step reads the control '%s'. They read %s."
                .formatted(name, read));
      }
    }
  }
}
