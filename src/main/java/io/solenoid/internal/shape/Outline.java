package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants.Part;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Bodies and their shapes as the tree, the numbers and the tables that {@code native/cpu/shapes.h}
 * reads.
 */
@SuppressWarnings("EnumOrdinal") // The native enum is generated from Part.
public final class Outline {
  private static final int WORDS = 8;

  public final List<Integer> tree = new ArrayList<>();

  /** Of the shapes, in float64. The bodies' poses are not among them. */
  public final Table numbers;

  /** Each {@code [batch or 1, samples]}. */
  public final List<Expr> tables = new ArrayList<>();

  final FieldFactory factory;
  private @Nullable Body whole;
  private boolean subtracts;

  public Outline(FieldFactory factory) {
    this.factory = factory.precise();
    numbers = new Table(this.factory);
  }

  /** Adds a body. */
  public void body(Body body) {
    whole = body;
    node(Part.BODY, 0, List.of(), () -> body.outline(this));
  }

  void group(List<Combination.Member> members) {
    node(
        Part.GROUP,
        0,
        List.of(),
        () -> {
          for (Combination.Member member : members) {
            subtracts = member.subtracts();
            member.body().outline(this);
          }
        });
  }

  /** A ball, a rod along an axis, or a cuboid. */
  void shape(Part part, int axis, Body shape, List<Expr> sizes) {
    node(
        part,
        axis,
        List.of(),
        () -> {
          add(shape.equals(whole) ? List.of() : fromCentre(shape.center(factory)));
          add(sizes);
          numbers.add(1);
        });
  }

  /**
   * Distances at the centres of a grid's cells, scaled by a factor.
   *
   * @param place of the grid's origin
   * @param grows whether the distance grows beyond the grid
   */
  void table(Grid grid, Expr values, List<Expr> place, Expr factor, boolean grows) {
    node(
        Part.TABLE,
        grows ? 1 : 0,
        Lists.of(grid.dims(), grid::cells),
        () -> {
          tables.add(values.cast(factory.type()).reshape(-1, grid.cellCount()));
          add(place, Lists.of(3, a -> factor.times(a < grid.dims() ? grid.spacing(a) : 1)), factor);
        });
  }

  /** From the x and y of each corner's offset from a place. */
  void polygon(int count, Expr offsets, List<Expr> place) {
    node(
        Part.POLYGON,
        0,
        List.of(2, count),
        () -> {
          tables.add(offsets.reshape(-1, 2L * count));
          add(place, List.of(), factory.number(1));
        });
  }

  private void node(Part part, int axis, List<Integer> cells, Runnable contents) {
    int start = tree.size();
    tree.addAll(List.of(part.ordinal(), subtracts ? 1 : 0, 0, axis, tables.size()));
    tree.addAll(Lists.of(3, a -> a < cells.size() ? cells.get(a) : 1));
    subtracts = false;
    contents.run();
    tree.set(start + 2, tree.size() / WORDS);
  }

  private List<Expr> fromCentre(List<Expr> place) {
    Body body = Objects.requireNonNull(whole);
    return Lists.of(place.size(), a -> place.get(a).minus(body.center(factory, a)));
  }

  private void add(List<Expr> place, List<Expr> sizes, Expr factor) {
    add(fromCentre(place));
    add(sizes);
    numbers.add(factor);
  }

  private void add(List<Expr> vector) {
    vector.forEach(numbers::add);
    for (int a = vector.size(); a < 3; a++) {
      numbers.add(0);
    }
  }
}
