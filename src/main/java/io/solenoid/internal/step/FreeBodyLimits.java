package io.solenoid.internal.step;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.shape.Bounds;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.value.Quantity;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the sizes of the free bodies tell about a set-up, where those are numbers. */
public final class FreeBodyLimits {
  /**
   * The share of the viscous time {@code (mass ratio + 1) R^2 / nu} up to which a step follows a
   * change of a body's speed to 10%.
   */
  private static final double VISCOUS_SHARE = 0.12;

  private FreeBodyLimits() {}

  /**
   * The longest step in which an implicit viscosity and the bodies keep pace with each other;
   * infinite if there is none.
   */
  public static double viscousStep(Geometry geometry, Quantity viscosity) {
    double longest = Double.POSITIVE_INFINITY;
    for (Solid solid : geometry.solids()) {
      Freedom freedom = solid.freedom();
      Bounds bounds = bounds(solid, geometry);
      if (freedom != null
          && bounds != null
          && viscosity.isFixed()
          && freedom.massRatio().isFixed()
          && freedom.locked().size() < 6) {
        double radius =
            IntStream.range(0, geometry.cells().dims())
                    .mapToDouble(bounds::length)
                    .min()
                    .orElseThrow()
                / 2;
        longest =
            Math.min(
                longest,
                VISCOUS_SHARE
                    * (freedom.massRatio().fixed(0) + 1)
                    * radius
                    * radius
                    / viscosity.fixed(0));
      }
    }
    return longest;
  }

  /** The wall that cuts through a free body at its start, as a plane of symmetry would. */
  static Optional<Side> cuttingWall(Solid solid, Geometry geometry) {
    Freedom freedom = solid.freedom();
    Bounds bounds = bounds(solid, geometry);
    Quantity path = solid.motion().path();
    if (freedom == null
        || freedom.hinge() != null
        || bounds == null
        || !path.isFixed()
        || !solid.motion().angle().isZero()) {
      return Optional.empty();
    }
    Grid grid = geometry.cells().grid();
    Predicate<Side> cuts =
        side -> {
          int a = side.axis().index();
          double beyond =
              side.isHigh()
                  ? bounds.high().get(a) + path.fixed(a) - grid.size(a)
                  : -bounds.low().get(a) - path.fixed(a);
          return beyond > 1.5 * grid.spacing(a)
              && beyond < bounds.length(a)
              && bounds.length(a) < grid.size(a) + beyond;
        };
    return geometry.sides().sides().stream()
        .filter(
            side ->
                !geometry.cells().isPeriodic(side.axis().index())
                    && !geometry.sides().passable().contains(side))
        .filter(cuts)
        .findFirst();
  }

  private static @Nullable Bounds bounds(Solid solid, Geometry geometry) {
    Form form = solid.atRest().form();
    return solid.isFree() && form.isFixed() ? Bounds.of(form, geometry.cells().dims()) : null;
  }
}
