package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.shape.Combination;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.shape.Foil;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Perimeter;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Functions;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TBool;

/** Finds obstacles that are too thin for the grid to keep the fluid from passing. */
public final class ThinWalls {
  /** The cosine below which two surfaces face away from each other, and are no corner. */
  private static final double OPPOSITE = -0.9;

  private static final int MOST_PARTS = 32;

  private ThinWalls() {}

  /**
   * Whether the obstacle has a part that may leak. It needs an eager session.
   *
   * @param immersed whether it is an immersed boundary, and not whole cells
   */
  public static boolean leaks(Ops tf, Lattice cells, Solid solid, boolean immersed) {
    Boolean plain =
        leaksBySize(
            cells,
            solid.form(),
            immersed ? 2 * solid.closingDepth() * cells.shortestSpacing() : -1);
    if (plain != null) {
      return plain;
    }
    Points centres = new Points(tf, cells);
    if (solid.form() instanceof CellMask) {
      return !immersed && touchesAtCorners(cells, solid.contains(centres));
    }
    Grid grid = cells.grid();
    int dims = cells.dims();
    FieldFactory factory = centres.factory();
    double longest = cells.longestSpacing();
    if (solid.form() instanceof Foil || solid.form() instanceof Perimeter) {
      // A sharp edge is thinner than any grid, so only its thickest part can be judged.
      Expr distance = solid.nearDistance(centres);
      return !isTrue(distance.below(factory.number(-solid.closingDepth() * longest)))
          && isTrue(distance.below(factory.number(longest)));
    }
    Expr near =
        solid
            .distance(centres)
            .plus(centres.zeros())
            .abs()
            .below(factory.number(longest))
            .reduceBatch("Any")
            .indices();
    List<Expr> start =
        Lists.of(
            dims,
            a ->
                centres
                    .along(a)
                    .plus(centres.zeros())
                    .reshape(-1)
                    .gather(near, 0)
                    .reshape(1, 1, -1));
    Function<List<Expr>, Expr> distance = at -> Points.measure(cells, at, solid::distance);
    List<Expr> normal = normal(distance, start, cells);

    // Interpolation reaches across a cell's diagonal; an aperture closes below the surface.
    List<Expr> reach = Lists.of(dims, a -> normal.get(a).abs().times(grid.spacing(a)));
    Expr needed =
        immersed
            ? reach.stream()
                .reduce(Expr::max)
                .orElseThrow()
                .plus(2 * solid.closingDepth() * cells.shortestSpacing())
            : Expr.sum(reach);
    Expr depth = distance.apply(start).plus(needed.times(0.999));
    List<Expr> beyond = Lists.of(dims, a -> start.get(a).minus(normal.get(a).times(depth)));
    List<Expr> facing = normal(distance, beyond, cells);
    Expr thin =
        distance
            .apply(beyond)
            .above(factory.number(0))
            .and(
                Expr.sum(Lists.of(dims, a -> normal.get(a).times(facing.get(a))))
                    .below(factory.number(OPPOSITE)));
    for (int a = 0; a < dims; a++) {
      if (!cells.isPeriodic(a)) {
        // What lies against a side, or beyond it, has fluid on one face only.
        Expr surface = beyond.get(a).plus(normal.get(a).times(needed));
        Expr middle = factory.number(grid.size(a) / 2);
        thin =
            thin.and(
                beyond.get(a).minus(middle).abs().max(surface.minus(middle).abs()).below(middle));
      }
    }
    return isTrue(thin);
  }

  /**
   * The answer from the sizes alone, which spares many obstacles a pass over the grid each; or
   * null.
   *
   * @param closing how much of a smooth obstacle's thickness is not closed; negative for whole
   *     cells
   */
  private static @Nullable Boolean leaksBySize(Lattice cells, Form form, double closing) {
    double diagonal =
        Math.sqrt(
            IntStream.range(0, cells.dims())
                .mapToDouble(a -> Math.pow(cells.grid().spacing(a), 2))
                .sum());
    double needed = 0.999 * (closing < 0 ? diagonal : cells.longestSpacing() + closing);
    if (form instanceof Ball ball) {
      return 2 * ball.radius().fixed(0) < needed;
    }
    if (form instanceof Combination all) {
      Predicate<Combination.Member> tight =
          member ->
              !member.subtracts()
                  && Boolean.FALSE.equals(leaksBySize(cells, member.body(), closing));
      // Thin parts may hide in thick ones, which only a few can be tested for.
      return all.members().stream().allMatch(tight)
          ? Boolean.FALSE
          : all.members().size() <= MOST_PARTS
              ? null
              : (Boolean)
                  all.members().stream()
                      .anyMatch(member -> !member.subtracts() && !tight.test(member));
    }
    boolean thick =
        form instanceof Rod rod
            ? 2 * rod.radius().fixed(0) >= needed
            : form instanceof Cuboid box
                && IntStream.range(0, cells.dims())
                    .allMatch(a -> box.max().fixed(a) - box.min().fixed(a) >= needed);
    return thick ? Boolean.FALSE : null;
  }

  private static List<Expr> normal(
      Function<List<Expr>, Expr> distance, List<Expr> at, Lattice cells) {
    double probe = 1e-3 * cells.shortestSpacing();
    Expr here = distance.apply(at);
    List<Expr> slopes =
        Lists.of(
            at.size(),
            a ->
                distance
                    .apply(Lists.of(at.size(), b -> a == b ? at.get(b).plus(probe) : at.get(b)))
                    .minus(here));
    Expr length = Body.length(slopes);
    return slopes.stream().map(slope -> slope.over(length)).toList();
  }

  /** Whether two solid cells meet only along an edge, across which interpolation reaches. */
  private static boolean touchesAtCorners(Lattice cells, Expr solid) {
    for (int a = 0; a < cells.dims(); a++) {
      for (int b = 0; b < a; b++) {
        Expr twist = solid.cast(DataType.DT_FLOAT).difference(a).difference(b).abs();
        if (isTrue(twist.is(2))) {
          return true;
        }
      }
    }
    return false;
  }

  public static boolean isTrue(Expr anywhere) {
    return ((TBool) Functions.any(anywhere).output().asTensor()).getBoolean();
  }
}
