package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * A jet on an obstacle's surface: a wedge or a cone of radial flow from its centre, with the cosine
 * profile of Rabault et al. (2019). It is the discrete curl of a potential, so its flux is exact on
 * any grid.
 *
 * @param angle of its middle, anticlockwise from x
 * @param elevation of a round jet, toward z
 * @param width the whole angle that it covers
 * @param flow the volume that it blows in a unit of time
 */
public record Nozzle(Quantity angle, Quantity elevation, Quantity width, Quantity flow) {
  /** The potential jumps behind the centre. Faces count up to this cosine from the jet's middle. */
  private static final double BEHIND = -0.7;

  private static final double TINY = 1e-100;

  boolean hasFixedPlace() {
    return angle.isFixed() && elevation.isFixed() && width.isFixed();
  }

  /**
   * The velocity across a lattice's distinct faces, for a unit of flow.
   *
   * @param slot the axis along which the jet is a slot, or -1 for a round one
   * @param frame the offsets of points from the centre, in the obstacle's own axes
   */
  Expr unitVelocity(Points faces, int slot, Function<Points, List<Expr>> frame) {
    Lattice lattice = faces.lattice();
    Grid grid = lattice.grid();
    FieldFactory factory = faces.factory();
    int axis = lattice.stagger();
    if (axis == slot) {
      return faces.zeros();
    }
    Points nodes =
        new Points(
            faces.tf(),
            lattice,
            Lists.of(
                grid.dims(), a -> factory.along(a, grid.cells(a) + 1, i -> i * grid.spacing(a))));
    List<Expr> offset =
        aligned(factory, frame.apply(nodes).stream().map(nodes.zeros()::plus).toList(), slot);
    Expr velocity =
        slot < 0 ? ofCone(factory, grid, offset, axis) : ofWedge(factory, grid, offset, axis, slot);
    List<Expr> middle = aligned(factory, frame.apply(faces), slot);
    return lattice
        .distinct(velocity)
        .onlyWhere(middle.get(0).above(Body.length(middle).times(BEHIND)));
  }

  /** The offsets along the jet, and then across it. */
  private List<Expr> aligned(FieldFactory factory, List<Expr> offset, int slot) {
    int first = (slot + 1) % 3;
    List<Expr> turned =
        turned(offset.get(first), offset.get((first + 1) % 3), angle.number(factory));
    if (slot >= 0) {
      return turned;
    }
    List<Expr> raised = turned(turned.get(0), offset.get(2), elevation.number(factory));
    return List.of(raised.get(0), turned.get(1), raised.get(1));
  }

  private static List<Expr> turned(Expr x, Expr y, Expr angle) {
    Expr cosine = angle.apply("Cos");
    Expr sine = angle.apply("Sin");
    return List.of(x.times(cosine).plus(y.times(sine)), y.times(cosine).minus(x.times(sine)));
  }

  /** It rises from -1 to 1 across the jet. */
  private Expr rise(FieldFactory factory, Expr across, Expr along) {
    return across
        .apply("Atan2", along.plus(TINY))
        .over(width.number(factory))
        .clamp(-0.5, 0.5)
        .times(Math.PI)
        .apply("Sin");
  }

  /** From a stream function on the nodes. In 3D the flow is spread over the domain's span. */
  private Expr ofWedge(FieldFactory factory, Grid grid, List<Expr> offset, int axis, int slot) {
    Expr stream = rise(factory, offset.get(1), offset.get(0)).times(0.5);
    if (grid.dims() == 3) {
      stream = stream.midpoints(slot).times(1 / grid.size(slot));
    }
    int other = 3 - slot - axis;
    return stream.difference(other).times((axis == (slot + 1) % 3 ? 1 : -1) / grid.spacing(other));
  }

  /** From the circulation of a vector potential along the edges, which winds round the jet. */
  private Expr ofCone(FieldFactory factory, Grid grid, List<Expr> offset, int axis) {
    Expr root = rise(factory, Body.length(offset.subList(1, 3)), offset.get(0));
    Expr turns = offset.get(2).apply("Atan2", offset.get(1).plus(TINY)).times(0.5 / Math.PI);
    IntFunction<Expr> edges =
        a -> {
          Expr turn = turns.difference(a);
          Expr wound = turn.minus(turn.plus(0.5).floor().discreteChoice());
          Expr within = root.lower(a).times(root.upper(a));
          // Near the middle an edge takes its triangle's area, which has no jump as it crosses
          // there.
          Expr area = turn.times(2 * Math.PI).apply("Sin").times(0.5 / Math.PI);
          return within.times(area.plus(wound.minus(area).times(within.squared())));
        };
    int b = (axis + 1) % 3;
    int c = (axis + 2) % 3;
    return edges
        .apply(c)
        .difference(b)
        .minus(edges.apply(b).difference(c))
        .times(1 / (grid.spacing(b) * grid.spacing(c)));
  }
}
