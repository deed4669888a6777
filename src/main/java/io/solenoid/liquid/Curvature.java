package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The curvature of a liquid's surface, which is positive for a drop. It is that of the smoothed
 * fill's contours, averaged over the band in which the fill changes. So it is the same all along a
 * normal, and a particle that stands out feels no other curvature than its neighbours do.
 *
 * <p>Lengths are in the longest spacing, and every filter is equally wide along all axes, so the
 * shape of the cells does not show. The fill is not clipped: the height of the surface is then
 * linear in the particles, and does not depend on its place within a cell.
 */
final class Curvature {
  /** The variance of the tent with which particles are deposited, in a spacing squared. */
  private static final double TENT = 1.0 / 6;

  /** The variance that a central difference adds, in a spacing squared. */
  private static final double DIFFERENCE = 1.0 / 3;

  /** The variance of the fill whose contours give the normals, with those two. */
  private static final double CONTOURS = 1.5;

  /** The variance of the average over the band. It hides the single particles. */
  private static final double BAND = 3;

  /**
   * The variance by which the rest of a step weakens a wave. The divergence of the normals and the
   * interpolation to the surface add 0.5. The transfers and the projection add 1.3, as the period
   * of a gravity wave shows, whose force is exact.
   */
  private static final double STEP = 1.8;

  /** A slope of the fill that is less than this has no direction. */
  private static final double LEAST_SLOPE = 1e-3;

  /** The stiffness of a ripple on a flat surface: its curvature for a unit of its height. */
  private static final double RIPPLE = 0.003;

  /**
   * More of it for each unit of the curvature squared, in 2D and in 3D. The average over the band
   * still falls outward by nearly half the sum of the principal curvatures' squares, which would
   * make ripples grow on a small drop or a thin jet.
   */
  private static final List<Double> CONVEX = List.of(0.8, 0.5);

  /** More of it for each unit of the height squared, which holds corners and splashes back. */
  private static final double STEEP = 0.2;

  private final Lattice cells;
  private final double unit;
  private final Expr smooth;
  private final Expr averaged;

  Curvature(FieldFactory factory, Geometry geometry, Expr fill) {
    cells = geometry.cells();
    unit = cells.longestSpacing();
    GaussianFilter contours = GaussianFilter.round(cells, CONTOURS, TENT + DIFFERENCE);
    // An obstacle holds neither liquid nor air, so the surface meets it at a right angle. The cells
    // that it reaches into are left out, since their fill is only a bound.
    Expr open =
        geometry.solids().isEmpty()
            ? factory.number(1)
            : geometry.immersed().distance(factory).times(1 / unit).plus(-0.5).clamp(0, 1);
    smooth =
        Fusion.stored(
            geometry.solids().isEmpty()
                ? contours.apply(fill)
                : contours.apply(fill.times(open)).over(contours.apply(open).plus(1e-6)));

    List<Expr> slopes = slopes();
    Expr squares =
        Expr.sum(slopes.stream().map(Expr::squared).toList()).plus(LEAST_SLOPE * LEAST_SLOPE);
    Expr length = squares.sqrt();
    Expr ofContours =
        Expr.sum(Lists.of(cells.dims(), a -> derivative(slopes.get(a).over(length), a, 0)))
            .negated()
            .clamp(-1, 1);
    Expr weight = inner(squares).times(open);
    averaged = averaged(Fusion.stored(List.of(weight, weight.times(ofContours))));
  }

  /**
   * The smoothed fill's gradient, with one ghost layer. The weights 1, 4, 1 across each difference
   * make its error the same in all directions, so that the normals are not turned.
   */
  private List<Expr> slopes() {
    Expr padded = smooth;
    for (int a = 0; a < cells.dims(); a++) {
      padded = GaussianFilter.padded(cells, padded, a, 2);
    }
    Expr all = padded;
    return Lists.of(cells.dims(), a -> derivative(all, a, DIFFERENCE / 2));
  }

  /** A central difference, with this weight for each neighbour across it. It uses up a layer. */
  private Expr derivative(Expr padded, int axis, double across) {
    Expr slope = cells.metric().gradient(padded, axis).midpoints(axis).times(unit);
    for (int b = 0; b < cells.dims(); b++) {
      if (b != axis) {
        slope =
            across == 0 ? slope.trimmed(b, 1, 1) : GaussianFilter.threePoints(slope, b, 1, across);
      }
    }
    return slope;
  }

  private Expr inner(Expr padded) {
    Expr inner = padded;
    for (int a = 0; a < cells.dims(); a++) {
      inner = inner.trimmed(a, 1, 1);
    }
    return inner;
  }

  /**
   * The weighted mean over the band. Filters weaken a long wave in proportion to their variance, so
   * a second mean tells how much all of them have taken, and that is given back (Richardson).
   *
   * @param weighted the weight, and its product with the contours' curvature
   */
  private Expr averaged(List<Expr> weighted) {
    GaussianFilter band = GaussianFilter.round(cells, BAND, 0);
    Expr total = band.apply(weighted.get(0)).plus(1e-6 * LEAST_SLOPE * LEAST_SLOPE);
    Expr once = band.apply(weighted.get(1)).over(total);
    Expr twice = band.apply(once.times(weighted.get(0))).over(total);
    return Fusion.stored(once.plus(once.minus(twice).times((CONTOURS + BAND + STEP) / BAND)));
  }

  /** The curvature, in one over a length, at the places to which this carries a centred field. */
  Expr at(UnaryOperator<Expr> surface) {
    // The contours of a smoothed sphere lie within it, and are more curved.
    Expr shrunk = surface.apply(averaged);
    Expr share = shrunk.squared().times(CONTOURS);
    Expr curvature = shrunk.over(share.over(share.plus(1)).times(0.5 / (cells.dims() - 1)).plus(1));
    return curvature.plus(ripple(curvature, surface.apply(smooth))).times(1 / unit);
  }

  /**
   * The filters hide ripples of a few cells. So a surface that stands off the smoothed contour, by
   * more than the filter shrinks that, is pulled back. The pull is as weak as keeps them from
   * growing, since the height is noisy, and a noisy force stirs the liquid.
   */
  private Expr ripple(Expr curvature, Expr smooth) {
    double variance = CONTOURS - DIFFERENCE;
    Expr height =
        smooth
            .negated()
            .plus(0.5)
            .times(Math.sqrt(2 * Math.PI * variance))
            .minus(curvature.times(variance / 2));
    Expr stiffness =
        height
            .squared()
            .times(STEEP)
            .plus(curvature.squared().times(CONVEX.get(cells.dims() - 2)))
            .plus(RIPPLE);
    return height.times(stiffness.min(stiffness.number(0.5)));
  }
}
