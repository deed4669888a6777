package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Windows of consecutive frames from different places in a stream's runs. Immutable. Every array
 * has the batch as its first axis. A frame maps the names of the fields, and {@code time}, to them.
 */
public final class Batch {
  static final String TIME = "time";

  private final Map<String, FieldArray> parameters;
  private final List<Map<String, FieldArray>> frames;
  private final List<Map<String, FieldArray>> fineFrames;

  Batch(
      Map<String, FieldArray> parameters,
      List<Map<String, FieldArray>> frames,
      List<Map<String, FieldArray>> fineFrames) {
    this.parameters = parameters;
    this.frames = frames;
    this.fineFrames = fineFrames;
  }

  /** Each entry's draws from the scene's ranges, by the keys' paths. */
  public Map<String, FieldArray> parameters() {
    return parameters;
  }

  /** On the coarse grid, if the stream has one. */
  public List<Map<String, FieldArray>> frames() {
    return frames;
  }

  /** The same moments on the scene's grid; empty unless the stream gives pairs. */
  public List<Map<String, FieldArray>> fineFrames() {
    return fineFrames;
  }

  /** The number of entries, which is 0 if a share has none of them. */
  int size() {
    FieldArray time = frames.get(0).get(TIME);
    return time == null ? 0 : time.size();
  }

  /** With each entry twice. */
  Batch doubled() {
    return new Batch(
        doubled(parameters),
        frames.stream().map(Batch::doubled).toList(),
        fineFrames.stream().map(Batch::doubled).toList());
  }

  private static Map<String, FieldArray> doubled(Map<String, FieldArray> arrays) {
    Map<String, FieldArray> twice = new HashMap<>(arrays);
    twice.replaceAll(
        (name, array) ->
            FieldArray.stack(Lists.of(2 * (int) array.shape()[0], i -> array.entry(i / 2))));
    return twice;
  }
}
