package io.solenoid.viewer;

import io.solenoid.scene.Scene;
import java.util.List;

/**
 * A number that the page can change. On a {@code curved} one, half the way is an eighth of the
 * range.
 */
record Slider(String name, double value, double min, double max, boolean curved, boolean whole) {
  /** Those of a scene's physics, with ranges that suit its cells and its dt. */
  static List<Slider> of(Sketch sketch, Scene scene, double dt) {
    double h = scene.domain().cells().shortestSpacing();
    double lift = sketch.lift(scene.isLiquid());
    double most =
        scene.isLiquid() && lift != 0
            ? 2 * Math.abs(lift)
            : Math.max(3 * Math.abs(lift), 0.2 * h / (dt * dt));
    Slider step = new Slider("dt", dt, dt / 10, 3 * dt, false, false);
    if (scene.isLiquid()) {
      return List.of(new Slider("gravity", lift, -most, most, false, false), step);
    }
    double viscosity = sketch.viscosity();
    return List.of(
        new Slider("viscosity", viscosity, 0, Math.max(4 * viscosity, 2 * h * h / dt), true, false),
        new Slider("buoyancy", lift, -most, most, false, false),
        step);
  }

  Slider at(double wanted) {
    double bounded = Math.max(min, Math.min(wanted, max));
    return new Slider(name, whole ? Math.rint(bounded) : bounded, min, max, curved, whole);
  }
}
