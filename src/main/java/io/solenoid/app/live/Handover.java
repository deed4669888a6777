package io.solenoid.app.live;

import com.google.gson.JsonElement;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.simulation.Simulation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Carries a state over to the simulation of an edited sketch. */
record Handover(Sketch from, Sketch to) {
  /** A free body that both sketches have keeps its pose, and a new one starts as its keys say. */
  void apply(Simulation old, Simulation next, Map<String, FieldArray> fresh) {
    Map<String, FieldArray> frame = new HashMap<>(old.frame(0));
    List<JsonElement> before = from.freeBodies();
    List<JsonElement> after = to.freeBodies();
    for (String name : BodyFields.NAMES) {
      FieldArray known = frame.remove(name);
      FieldArray start = fresh.get(name);
      if (start != null) {
        frame.put(
            name,
            FieldArray.stack(
                Lists.of(
                    after.size(),
                    i ->
                        known != null && before.contains(after.get(i))
                            ? known.entry(before.indexOf(after.get(i)))
                            : start.entry(i))));
      }
    }
    next.restore(frame, old.time());
  }
}
