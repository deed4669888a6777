package io.solenoid.app.live;

import io.solenoid.internal.Lists;
import io.solenoid.scene.Scene;
import java.util.List;

/**
 * A number that the page can change. On a {@code curved} one, half the way is an eighth of the
 * range.
 */
record Slider(String name, double value, double min, double max, boolean curved, boolean whole) {
  /** Those of a scene's physics, and one for dt. */
  static List<Slider> of(Sketch sketch, Scene scene, double dt) {
    double spacing = scene.domain().geometry().cells().shortestSpacing();
    return Lists.join(
        Medium.of(scene).sliders(sketch, spacing, dt),
        List.of(new Slider("dt", dt, dt / 10, 3 * dt, false, false)));
  }

  Slider at(double wanted) {
    double bounded = Math.max(min, Math.min(wanted, max));
    return new Slider(name, whole ? Math.rint(bounded) : bounded, min, max, curved, whole);
  }
}
