package io.solenoid.internal.numerics;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The semi-Lagrangian advection of one field in stock ops: {@code q'(x) = q(x - u dt)} (Stam 1999).
 * MacCormack's scheme adds half of the error of a trace back and forth, and limits the result to
 * the range of the interpolated values (Selle et al. 2008).
 */
public final class Backtrace {
  /** Stands for a solid cell in a padded field. */
  private static final double SOLID_MARK = -Float.MAX_VALUE;

  private final FieldFactory factory;
  private final GhostCells ghosts;
  private final Lattice lattice;
  private final @Nullable Expr solid;
  private final List<Expr> backward;

  public Backtrace(
      FieldFactory factory, Masks masks, GhostCells ghosts, List<Expr> velocity, Expr dt) {
    this.factory = factory;
    this.ghosts = ghosts;
    this.lattice = ghosts.lattice();
    this.solid = lattice.stagger() == Lattice.CENTRED ? masks.solid(factory.tf()) : null;
    this.backward =
        Lists.of(
            lattice.dims(),
            a ->
                atSamples(lattice, velocity.get(a), a)
                    .times(dt.times(-1 / lattice.grid().spacing(a))));
  }

  /** A velocity component at the distinct samples of a lattice. */
  private static Expr atSamples(Lattice lattice, Expr component, int axis) {
    int stagger = lattice.stagger();
    if (axis == stagger) {
      return lattice.distinct(component);
    }
    Expr centred = lattice.faces(axis).withPeriodicSeam(component).midpoints(axis);
    return stagger == Lattice.CENTRED
        ? centred
        : lattice.distinct(
            centred.extended(stagger, lattice.isPeriodic(stagger)).midpoints(stagger));
  }

  public Expr advect(Expr field, boolean maccormack) {
    Expr start = inFluid(lattice.distinct(field));
    Trace back = trace(backward);
    Expr moved = inFluid(back.value(padded(start), outsideSolids(start)));
    if (!maccormack) {
      return lattice.stored(moved);
    }
    Trace forth = trace(backward.stream().map(Expr::negated).toList());
    Expr returned = forth.value(padded(moved), outsideSolids(moved));
    Expr corrected = moved.plus(start.minus(returned).times(0.5));
    List<Expr> corners = back.corners(padded(start), outsideSolids(start));
    Expr low = corners.stream().reduce(Expr::min).orElseThrow();
    Expr high = corners.stream().reduce(Expr::max).orElseThrow();
    return lattice.stored(inFluid(corrected.max(low).min(high)));
  }

  private Trace trace(List<Expr> shift) {
    List<Expr> start = Lists.of(lattice.dims(), a -> factory.along(a, lattice.count(a), i -> i));
    return new Trace(lattice, start, shift, lattice.dims());
  }

  private Expr inFluid(Expr field) {
    return solid == null ? field : solid.select(field.number(0), field);
  }

  private Expr padded(Expr field) {
    return ghosts.pad(solid == null ? field : solid.select(field.number(SOLID_MARK), field));
  }

  /**
   * A solid corner takes the value of the cell that the trace left, so nothing crosses a wall and a
   * uniform field stays uniform.
   */
  private UnaryOperator<Expr> outsideSolids(Expr own) {
    return corners -> solid == null ? corners : corners.is(SOLID_MARK).select(own, corners);
  }
}
