package io.solenoid.viewer.internal;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Flow;
import io.solenoid.internal.step.BodyFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** One value a cell to look at: a field of a pane, or one derived from its velocity. */
@SuppressWarnings("ArrayRecordComponent")
record Layer(float[] values, Scale scale) {
  /** How values become colours. The page has a map for each. */
  enum Scale {
    AMOUNT,
    LENGTH,
    SIGNED
  }

  static final String PARTICLES = "particles";
  private static final Set<String> HIDDEN =
      Set.of("u", "v", "w", "positions", "velocities", "present", "affine");

  static List<String> namesOf(Show.Pane pane) {
    List<String> names =
        new ArrayList<>(pane.names().contains("present") ? List.of(PARTICLES) : List.of());
    pane.names().stream()
        .filter(
            name ->
                !(HIDDEN.contains(name) && hasVelocity(pane))
                    && !name.equals("pressure")
                    && !BodyFields.NAMES.contains(name))
        .forEach(names::add);
    if (hasVelocity(pane)) {
      names.addAll(List.of("speed", "vorticity", "divergence"));
    }
    if (pane.names().contains("pressure")) {
      names.add("pressure");
    }
    return names.stream().distinct().toList();
  }

  static boolean hasVelocity(Show.Pane pane) {
    return pane.names().containsAll(Lists.of(pane.grid().dims(), Velocity::name));
  }

  static Layer of(Show.Pane pane, String name) {
    if (pane.names().contains(name)) {
      float[] values = pane.fields().apply(name).toFloats();
      boolean amount = Set.of("density", "fill").contains(name);
      boolean signed = name.equals("pressure");
      for (int i = 0; i < values.length && !amount && !signed; i++) {
        signed = values[i] < 0;
      }
      return new Layer(
          values,
          signed ? Scale.SIGNED : name.equals(Show.SENSITIVITY) ? Scale.LENGTH : Scale.AMOUNT);
    }
    Flow flow = new Flow(pane.grid(), pane.fields());
    return switch (name) {
      case "divergence" -> new Layer(flow.divergence(), Scale.SIGNED);
      case "vorticity" ->
          new Layer(flow.vorticity(), pane.grid().dims() == 2 ? Scale.SIGNED : Scale.LENGTH);
      default -> new Layer(flow.speed(), Scale.LENGTH);
    };
  }

  /**
   * The end of the colour scale. A few extreme cells, as at a wall, must not darken all the rest.
   */
  float limit() {
    return scale == Scale.AMOUNT ? limit(values, Double.POSITIVE_INFINITY) : limit(values, 4);
  }

  /** The largest size, but at most so many times the root mean square of those that matter. */
  static float limit(float[] values, double most) {
    float peak = 0;
    double squares = 0;
    int count = 0;
    for (float value : values) {
      float size = Math.abs(value);
      peak = size > peak ? size : peak;
      squares += size * (double) size;
    }
    for (float value : values) {
      count += Math.abs(value) > 0.01f * peak ? 1 : 0;
    }
    return count == 0 ? peak : (float) Math.min(peak, most * Math.sqrt(squares / count));
  }
}
