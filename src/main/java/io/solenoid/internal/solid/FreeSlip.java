package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * An inviscid fluid at surfaces that cross the grid. The plain stencils take the step between its
 * velocity and the obstacle's for a shear layer, and shed that as a wake. So near a smooth surface
 * advection has the rotational form, {@code w x curl w - grad(w^2 / 2)}, for the fluid's own
 * velocity w. A potential flow then stays one. At a sharp edge the plain stencils remain, since the
 * fluid must separate there.
 *
 * <p>Vorticity lies on the cells' edges. All other arrays are on the stored faces.
 */
public record FreeSlip(FieldFactory factory, Geometry geometry) {
  /** A face that is less open than this takes w from its neighbours. */
  private static final double NEARLY_CLOSED = 0.05;

  /** The distances, in cells, between which the rotational form fades out. */
  private static final double NEAR = 1.5;

  private static final double FAR = 3;

  /** The curvatures, times the spacing, between which a surface turns into an edge. */
  private static final double SMOOTH = 0.35;

  private static final double SHARP = 0.5;

  private static final int SWEEPS = 3;

  /** A face has up to four edges, so a sweep converges below a half. */
  private static final double RELAXATION = 0.45;

  /** The weight of the rotational form. */
  public Expr share(int axis) {
    Lattice faces = cells().faces(axis);
    Expr distance = obstacles().obstacles.distance(factory, axis);
    List<Expr> rises = Lists.of(dims(), a -> padded(distance, a).difference(a));
    // Both are measured in the cells' length along the normal.
    Expr cell =
        Expr.sum(Lists.of(dims(), a -> rises.get(a).midpoints(a).squared()))
            .max(factory.number(Math.pow(0.5 * faces.shortestSpacing(), 2)))
            .sqrt();
    Expr curvature = Expr.sum(Lists.of(dims(), a -> rises.get(a).difference(a)));
    return faces
        .stored(
            falling(distance.over(cell), NEAR, FAR)
                .times(falling(curvature.over(cell), SMOOTH, SHARP)))
        .times(obstacles().sweeping(factory, axis));
  }

  private static Expr falling(Expr x, double from, double to) {
    return x.plus(-to).times(1 / (from - to)).clamp(0, 1);
  }

  /**
   * The fluid's own velocity, from the faces' means. It is continued one face into the obstacles.
   */
  public List<Expr> ownVelocity(List<Expr> means) {
    List<Expr> relative =
        Lists.of(dims(), a -> means.get(a).minus(obstacles().velocity(factory, a)));
    // A user's field may ignore the obstacles, and would be far too fast over a small aperture.
    Expr squares =
        Expr.sum(
            Lists.of(
                dims(),
                a ->
                    around(relative.get(a).squared().times(aperture(a)), a)
                        .over(around(aperture(a).squared().times(aperture(a)), a).plus(1e-4))
                        .midpoints(a)));
    return Fusion.stored(
        Lists.of(
            dims(),
            a -> {
              Expr open = aperture(a);
              Expr nearby =
                  around(relative.get(a).times(open), a).over(around(open.squared(), a).plus(1e-4));
              Expr own =
                  relative
                      .get(a)
                      .minus(nearby.times(open))
                      .times(open)
                      .over(open.max(open.number(NEARLY_CLOSED)).squared());
              Expr limit =
                  Stencils.onFaces(cells(), squares, a)
                      .plus(Math.pow(factory.tiny(), 2))
                      .sqrt()
                      .times(2);
              Expr cut = nearby.plus(own.min(limit).max(limit.negated())).minus(relative.get(a));
              // A fused op skips the open fluid.
              return means.get(a).plus(cut.onlyWhere(open.below(open.number(1))));
            }));
  }

  /** Its rate of change by advection. */
  public List<Expr> advection(List<Expr> own) {
    Expr energy = Expr.sum(Lists.of(dims(), a -> own.get(a).squared().midpoints(a))).times(0.5);
    return Lists.of(
        dims(),
        i ->
            acrossEdges(
                    i,
                    j ->
                        vorticity(own, i, j)
                            .times(leastAperture(i, j).times(2).min(factory.number(1)))
                            .times(padded(own.get(j), i).midpoints(i))
                            .midpoints(j))
                .minus(cells().metric().gradient(padded(energy, i), i)));
  }

  /**
   * The same velocity with less vorticity on the edges that the surfaces cut. A face that has just
   * opened would otherwise release its error as vorticity. Only faces that were not wholly open
   * change, so the circulation round a body stays.
   *
   * @param before the surfaces at the step's start
   * @param strength from 0 to 1 on each face, so that short steps have a limit
   */
  public List<Expr> withoutBoundVorticity(List<Expr> own, FreeSlip before, List<Expr> strength) {
    List<Expr> freedom =
        Lists.of(
            dims(),
            a -> before.aperture(a).negated().plus(1).over(before.aperture(a).plus(NEARLY_CLOSED)));
    BiFunction<Integer, Integer, Expr> wet =
        (i, j) -> leastAperture(i, j).times(1 / NEARLY_CLOSED).min(factory.number(1));
    BiFunction<Integer, Integer, Expr> part =
        (i, j) ->
            cells()
                .metric()
                .overDistance(
                    cells()
                        .metric()
                        .overDistance(padded(freedom.get(j), i).midpoints(i).times(2), i),
                    i);
    double least = NEARLY_CLOSED / Math.pow(cells().shortestSpacing(), 2);
    List<Expr> velocity = own;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      List<Expr> now = Fusion.stored(velocity);
      // A Jacobi sweep: each edge asks its faces to clear it.
      velocity =
          Lists.of(
              dims(),
              i ->
                  now.get(i)
                      .minus(
                          acrossEdges(
                                  i,
                                  j ->
                                      cells()
                                          .metric()
                                          .divergence(
                                              vorticity(now, i, j)
                                                  .times(wet.apply(i, j))
                                                  .over(
                                                      part.apply(i, j)
                                                          .plus(part.apply(j, i))
                                                          .plus(least)),
                                              j))
                              .times(freedom.get(i))
                              .times(strength.get(i).times(RELAXATION))));
    }
    return velocity;
  }

  /** {@code dw_j/dx_i - dw_i/dx_j} on the edges along neither axis. */
  private Expr vorticity(List<Expr> velocity, int i, int j) {
    return cells()
        .metric()
        .gradient(padded(velocity.get(j), i), i)
        .minus(cells().metric().gradient(padded(velocity.get(i), j), j));
  }

  /** Of the four faces round each of those edges. */
  private Expr leastAperture(int i, int j) {
    Expr first = padded(aperture(i), j);
    Expr second = padded(aperture(j), i);
    return first.lower(j).min(first.upper(j)).min(second.lower(i).min(second.upper(i)));
  }

  /** The sum over the other axes. */
  private Expr acrossEdges(int axis, IntFunction<Expr> term) {
    return Expr.sum(
        IntStream.range(0, dims()).filter(other -> other != axis).mapToObj(term).toList());
  }

  /** The mean over each face and its neighbours. */
  private Expr around(Expr onFaces, int axis) {
    Lattice faces = cells().faces(axis);
    Expr all = faces.distinct(onFaces);
    for (int a = 0; a < dims(); a++) {
      all = padded(all, a);
    }
    return faces.stored(Stencils.boxSum(all, dims()).times(Math.pow(3, -dims())));
  }

  private Expr padded(Expr values, int axis) {
    return values.extended(axis, cells().isPeriodic(axis));
  }

  private Expr aperture(int axis) {
    return obstacles().aperture(factory, axis);
  }

  private ImmersedBoundary obstacles() {
    return geometry.immersed();
  }

  private Lattice cells() {
    return geometry.cells();
  }

  private int dims() {
    return factory.dims();
  }
}
