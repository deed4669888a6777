package io.solenoid.internal.solid;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * Finds a region of fluid that has no open side, but a net inflow. No incompressible flow exists
 * there, and the pressure solve would make the difference vanish.
 */
public final class TrappedFlow {
  /** The share of a region's gross flux that its net flux may have, from the sides alone. */
  private static final double SIDES_SHARE = 1e-4;

  /** The same where obstacles move, whose whole cells only approximate their flux. */
  private static final double OBSTACLES_SHARE = 0.25;

  /**
   * Such a region.
   *
   * @param inflow the net volume that would enter it in a unit of time
   */
  public record Region(String name, double inflow, Set<String> causes) {
    /** The message for a user. */
    public String problem() {
      return String.format(
          Locale.ROOT,
          "The fluid in %s has no way %s: %s %s it by a volume of %.3g in a unit of time, but it"
              + " is incompressible and reaches no open side. Open a side of that region, or leave"
              + " a gap in the obstacles.",
          name,
          inflow > 0 ? "out" : "in",
          String.join(" and ", causes),
          inflow > 0 ? "would fill" : "would drain",
          Math.abs(inflow));
    }
  }

  private final Lattice cells;
  private final Grid grid;
  private final List<float[]> open = new ArrayList<>();
  private final List<double[]> imposed = new ArrayList<>();
  private final boolean obstaclesMove;
  private final BitSet seen = new BitSet();

  private TrappedFlow(Ops tf, Geometry geometry, boolean isImmersed) {
    cells = geometry.cells();
    grid = cells.grid();
    FieldFactory factory = new FieldFactory(tf, DataType.DT_DOUBLE, cells.dims());
    ImmersedBoundary immersed = geometry.immersed();
    obstaclesMove = IntStream.range(0, cells.dims()).anyMatch(immersed::drives);
    for (int a = 0; a < cells.dims(); a++) {
      Masks masks = isImmersed ? geometry.sideMasks() : geometry.masks();
      Expr free = masks.open(tf, a);
      Expr velocity = masks.imposed(factory, a);
      if (isImmersed) {
        velocity =
            free.select(
                immersed.velocity(factory, a), velocity.times(immersed.exposure(factory, a)));
        free =
            free.and(
                (geometry.hasFreeBodies()
                        ? geometry.cells().faces(a).stored(immersed.uncovered(factory, a))
                        : immersed.aperture(factory, a))
                    .above(factory.number(0)));
      }
      open.add(array(free.cast(DataType.DT_FLOAT)).toFloats());
      imposed.add(array(velocity).toDoubles());
    }
  }

  /**
   * The first such region, if there is one. It needs an eager session.
   *
   * @param isImmersed whether obstacles are immersed boundaries, and not whole cells
   */
  public static Optional<Region> find(Ops tf, Geometry geometry, boolean isImmersed) {
    TrappedFlow search = new TrappedFlow(tf, geometry, isImmersed);
    return IntStream.range(0, (int) search.grid.cellCount())
        .filter(cell -> !search.seen.get(cell))
        .mapToObj(search::flood)
        .flatMap(Optional::stream)
        .findFirst();
  }

  private static FieldArray array(Expr values) {
    return FieldArray.copyOf((TFloating) values.output().asTensor());
  }

  private Optional<Region> flood(int first) {
    int dims = cells.dims();
    int[] low = IntStream.range(0, dims).map(grid::cells).toArray();
    int[] high = new int[dims];
    Set<String> causes = new TreeSet<>();
    double net = 0;
    double gross = 0;
    boolean vented = false;
    int count = 0;
    Deque<Integer> waiting = new ArrayDeque<>(List.of(first));
    seen.set(first);
    for (; !waiting.isEmpty(); count++) {
      int cell = waiting.remove();
      for (int a = 0, stride = 1; a < dims; stride *= grid.cells(a++)) {
        int n = grid.cells(a);
        int at = cell / stride % n;
        low[a] = Math.min(low[a], at);
        high[a] = Math.max(high[a], at + 1);
        for (int up = 0; up < 2; up++) {
          int face = cell + (cell / (stride * n) + up) * stride;
          int next = at + 2 * up - 1;
          boolean onSide = !cells.isPeriodic(a) && (next < 0 || next == n);
          int neighbour = cell + (Math.floorMod(next, n) - at) * stride;
          if (open.get(a)[face] == 0) {
            double inward = imposed.get(a)[face] * (1 - 2 * up) / grid.spacing(a);
            net += inward;
            gross += Math.abs(inward);
            if (inward != 0) {
              causes.add(onSide ? "the side " + Side.of(a, up == 1) : "a moving obstacle or a jet");
            }
          } else if (onSide) {
            vented = true;
          } else if (!seen.get(neighbour)) {
            seen.set(neighbour);
            waiting.add(neighbour);
          }
        }
      }
    }
    // A moving body traps a few cells whenever it comes near another surface.
    boolean pocket = obstaclesMove && count < Math.pow(3, dims);
    if (vented
        || pocket
        || count == 1
        || !(Math.abs(net) > gross * (obstaclesMove ? OBSTACLES_SHARE : SIDES_SHARE))) {
      return Optional.empty();
    }
    return Optional.of(
        new Region(
            "the region from " + place(low) + " to " + place(high),
            net * cells.cellVolume(),
            causes));
  }

  private String place(int[] corner) {
    return Lists.of(corner.length, a -> (float) (corner[a] * grid.spacing(a))).toString();
  }
}
