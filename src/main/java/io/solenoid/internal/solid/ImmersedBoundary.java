package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.op.Ops;

/**
 * Obstacles as immersed boundaries: arrays on the stored faces across an axis, each with a gradient
 * to the shapes. The arrays require at least one obstacle.
 */
public final class ImmersedBoundary {
  /** A face is never taken to be nearer to a surface than this, in cells. */
  private static final double NEAREST = 1e-3;

  private final Lattice cells;
  private final List<Solid> solids;
  private final Memo memo = new Memo();

  ImmersedBoundary(Lattice cells, List<Solid> solids) {
    this.cells = cells;
    this.solids = solids;
  }

  /** An array that depends on nothing but the obstacles. */
  public Expr derived(Ops tf, Object key, Function<Ops, Expr> definition) {
    return memo.get(tf, key, isFixed(), definition);
  }

  public boolean isFixed() {
    return solids.stream().allMatch(Solid::isFixed);
  }

  public int count() {
    return solids.size();
  }

  public boolean drives(int axis) {
    return solids.stream().anyMatch(obstacle -> obstacle.drives(axis));
  }

  /** The share of each face that is open to the fluid. */
  public Expr aperture(FieldFactory factory, int axis) {
    return stored(
        factory,
        "aperture",
        axis,
        faces ->
            Lists.of(count(), i -> solids.get(i).aperture(faces, distance(faces, i))).stream()
                .reduce(Expr::min)
                .orElseThrow());
  }

  /**
   * The wall term of the viscous Laplacian, which adds {@code -viscosity friction (u - u_wall)} to
   * du/dt. The plain stencil takes the wall velocity at a neighbour of depth d inside the solid;
   * linear extrapolation through the surface, at distance s, adds {@code d / (s h^2)} for it (as in
   * Gibou et al. 2002).
   */
  public Expr friction(FieldFactory factory, int axis) {
    return stored(
        factory,
        "friction",
        axis,
        faces -> {
          Expr distance = distance(faces);
          Expr depth = distance.negated().max(distance.number(0));
          Expr around =
              Expr.sum(
                  Lists.of(
                      cells.dims(),
                      a ->
                          depth
                              .extended(a, cells.isPeriodic(a))
                              .midpoints(a)
                              .midpoints(a)
                              .times(4 / Math.pow(cells.grid().spacing(a), 2))));
          return around.over(
              distance.max(distance.number(NEAREST * faces.lattice().shortestSpacing())));
        });
  }

  /**
   * The fluid's share of the space round each cell's centre, under a tent filter two cells wide.
   */
  public Expr fluidFraction(FieldFactory factory) {
    return derived(
        factory.tf(),
        List.of("fluid fraction", factory.type()),
        in -> {
          Expr clear =
              distance(new Points(in, cells))
                  .times(1 / cells.shortestSpacing())
                  .plus(0.5)
                  .clamp(0, 1);
          for (int a = 0; a < cells.dims(); a++) {
            Expr blurred = clear.extended(a, cells.isPeriodic(a)).midpoints(a).midpoints(a);
            clear = clear.plus(blurred).times(0.5);
          }
          return clear.cast(factory.type());
        });
  }

  /** The rigid velocity of the nearest obstacle, continued over the whole grid. */
  public Expr velocity(FieldFactory factory, int axis) {
    return stored(
        factory,
        "velocity",
        axis,
        faces ->
            Expr.sum(
                Lists.of(
                    count(), i -> solids.get(i).velocity(faces, axis).times(nearest(faces, i)))));
  }

  /** 1 on the faces to which this obstacle is the nearest; on a tie, the later one is. */
  public Expr nearest(Points faces, int obstacle) {
    Expr own = distance(faces, obstacle).stopGradient();
    Expr wins = own.atMost(own);
    for (int other = 0; other < count(); other++) {
      Expr theirs = distance(faces, other).stopGradient();
      wins = wins.and(other > obstacle ? own.below(theirs) : own.atMost(theirs));
    }
    return wins.cast(own.type()).stopGradient();
  }

  List<Expr> arm(Points faces, int obstacle) {
    return solids.get(obstacle).arm(faces);
  }

  private Expr distance(Points faces) {
    return Lists.of(count(), i -> distance(faces, i)).stream().reduce(Expr::min).orElseThrow();
  }

  private Expr distance(Points faces, int obstacle) {
    Lattice lattice = faces.lattice();
    return memo.get(
        faces.tf(),
        List.of(obstacle, lattice.stagger()),
        false,
        in -> {
          Points points = new Points(in, lattice);
          return solids.get(obstacle).distance(points).plus(points.zeros());
        });
  }

  private Expr stored(
      FieldFactory factory, String name, int axis, Function<Points, Expr> definition) {
    Lattice faces = cells.faces(axis);
    return derived(
        factory.tf(),
        List.of(name, axis, factory.type()),
        in -> faces.stored(definition.apply(new Points(in, faces))).cast(factory.type()));
  }
}
