package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.SmallMatrix;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A lattice round a body at rest, with the domain's spacing and with room for it to deform. Along
 * an axis on which the body is too long for that, or of unknown size, it spans the domain.
 *
 * @param origin its lowest corner, in float64
 * @param bounded for each axis, whether it holds the whole body
 */
record Window(
    FieldFactory factory, Lattice domain, Lattice cells, List<Expr> origin, List<Boolean> bounded) {
  /** The room on each side, as a share of the body's length. */
  private static final double ROOM = 0.6;

  /** The cells by which it exceeds a domain that it spans. */
  private static final int MARGIN = 2;

  static Window round(FieldFactory outer, Body body, Lattice domain) {
    FieldFactory factory = outer.precise();
    Grid grid = domain.grid();
    int dims = grid.dims();
    Bounds bounds = body.isFixed() ? Bounds.of(body, dims) : null;
    double length =
        bounds == null
            ? 0
            : IntStream.range(0, dims)
                .mapToDouble(bounds::length)
                .filter(Double::isFinite)
                .max()
                .orElse(0);
    int[] counts = new int[dims];
    List<Expr> origin = new ArrayList<>();
    List<Boolean> bounded = new ArrayList<>();
    for (int a = 0; a < dims; a++) {
      double spacing = grid.spacing(a);
      double room = ROOM * length + SharedConstants.BAND * domain.longestSpacing();
      boolean fits =
          bounds != null
              && bounds.length(a) + 2 * room < grid.size(a) * (domain.isPeriodic(a) ? 1 : 2);
      bounded.add(fits);
      if (bounds != null && fits) {
        counts[a] = (int) Math.ceil((bounds.length(a) + 2 * room) / spacing);
        origin.add(factory.number(bounds.middle(a) - counts[a] * spacing / 2));
      } else {
        counts[a] = grid.cells(a) + 2 * MARGIN;
        origin.add(
            domain.isPeriodic(a)
                ? body.center(factory, a).plus(-counts[a] * spacing / 2)
                : factory.number(-MARGIN * spacing));
      }
    }
    Grid own =
        Grid.of(counts)
            .withSize(
                IntStream.range(0, dims).mapToDouble(a -> counts[a] * grid.spacing(a)).toArray());
    return new Window(
        factory,
        domain,
        new Lattice(own, Collections.nCopies(dims, false), Lattice.CENTRED),
        origin,
        bounded);
  }

  int dims() {
    return cells.dims();
  }

  /** The coordinates of its samples. Each has all of its axes. */
  List<Expr> points() {
    Points own = new Points(factory.tf(), cells);
    return Lists.of(dims(), a -> own.along(a).plus(origin.get(a)).plus(own.zeros()));
  }

  /**
   * The share of each sample that lies inside, for its distance. What lies beyond the domain that
   * it spans does not count.
   */
  Expr inside(Expr distance) {
    Expr share = distance.times(-1 / cells.shortestSpacing()).plus(0.5).clamp(0, 1);
    for (int a = 0; a < dims(); a++) {
      int count = cells.count(a);
      share =
          bounded.get(a)
              ? share
              : share.times(
                  factory.along(a, count, i -> i < MARGIN || i >= count - MARGIN ? 0 : 1));
    }
    return share;
  }

  /** Whether no part of the body can enter it or leave it. */
  boolean isClosed() {
    return IntStream.range(0, dims()).allMatch(a -> bounded.get(a) || domain.isPeriodic(a));
  }

  /** The derivatives of a vector field on its samples: of component i along axis j. */
  SmallMatrix gradient(List<Expr> field) {
    return SmallMatrix.of(dims(), (i, j) -> Stencils.derivative(cells, field.get(i), j));
  }

  Expr sum(Expr field) {
    return field.reduce("Sum", dims());
  }
}
