package io.solenoid.internal.solid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * All obstacles of a domain on its lattices: how far each sample is from them, and which one owns
 * it. Arrays lie on a lattice's distinct samples. No op is built for a single obstacle, but for a
 * mask, a jet or a value on a surface. An owner is an obstacle's number, or their count for none.
 */
final class Obstacles {
  final Lattice cells;
  final List<Solid> solids;
  final List<Layer> layers;

  /**
   * Obstacles whose surfaces are treated alike, and found in one pass: the bodies that stay in
   * place, those that move, or one mask.
   */
  record Layer(Lattice cells, List<Solid> solids, List<Integer> numbers, Memo memo) {
    Solid first() {
      return solids.get(0);
    }

    /** The distance, and for several obstacles the owner among them. */
    private List<Expr> raster(FieldFactory factory, int stagger, boolean covering) {
      Lattice lattice = cells.faces(stagger);
      return memo.list(
          factory.tf(),
          List.of(stagger, covering, factory.type()),
          solids.stream().allMatch(Solid::hasFixedCells),
          tf -> {
            Points points = new Points(tf, lattice);
            if (first().form() instanceof CellMask) {
              return List.of(
                  first()
                      .distance(points)
                      .plus(points.zeros())
                      .max(points.factory().number(covering ? 0 : -Rasterise.band(cells)))
                      .cast(factory.type()));
            }
            return new Rasterise(
                    factory.in(tf),
                    lattice,
                    solids,
                    covering ? Rasterise.Choice.COVERING : Rasterise.Choice.NEAREST)
                .build();
          });
    }

    Expr distance(FieldFactory factory, int stagger) {
      return raster(factory, stagger, false).get(0);
    }
  }

  Obstacles(Lattice cells, List<Solid> solids) {
    this.cells = cells;
    this.solids = solids;
    Map<Object, List<Integer>> alike = new LinkedHashMap<>();
    for (int i = 0; i < solids.size(); i++) {
      alike
          .computeIfAbsent(
              solids.get(i).form() instanceof CellMask
                  ? i
                  : (Object) List.of(solids.get(i).changesWithTime(), solids.get(i).sweeps()),
              unused -> new ArrayList<>())
          .add(i);
    }
    layers =
        alike.values().stream()
            .map(
                numbers ->
                    new Layer(
                        cells, numbers.stream().map(solids::get).toList(), numbers, new Memo()))
            .toList();
  }

  /** The same obstacles at another time. Those that stay in place keep their arrays. */
  Obstacles(Obstacles before, List<Solid> posed) {
    cells = before.cells;
    solids = posed;
    layers =
        before.layers.stream()
            .map(
                layer ->
                    new Layer(
                        cells,
                        layer.numbers.stream().map(posed::get).toList(),
                        layer.numbers,
                        layer.first().changesWithTime() ? new Memo() : layer.memo))
            .toList();
  }

  /** The least of what each layer gives for its distances. Requires at least one obstacle. */
  Expr least(FieldFactory factory, int stagger, BiFunction<Solid, Expr, Expr> ofDistance) {
    return layers.stream()
        .map(layer -> ofDistance.apply(layer.first(), layer.distance(factory, stagger)))
        .reduce(Expr::min)
        .orElseThrow();
  }

  Expr distance(FieldFactory factory, int stagger) {
    return least(factory, stagger, (solid, distance) -> distance);
  }

  /** The nearest obstacle, if that is within the band; on a tie, the later one. */
  Expr nearest(FieldFactory factory, int stagger) {
    return owner(factory, stagger, false, factory.number(Rasterise.band(cells)));
  }

  /** The last obstacle that covers each cell's centre. */
  Expr covering(FieldFactory factory) {
    return owner(factory, Lattice.CENTRED, true, factory.number(Float.MIN_NORMAL));
  }

  private Expr owner(FieldFactory factory, int stagger, boolean covering, Expr reach) {
    Expr owner = factory.number(solids.size());
    Expr best = reach;
    for (Layer layer : layers) {
      List<Expr> raster = layer.raster(factory, stagger, covering);
      Expr distance = raster.get(0).discreteChoice();
      Expr own =
          raster.size() == 1
              ? factory.number(layer.numbers.get(0))
              : layers.size() == 1
                  ? raster.get(1)
                  : Columns.pick(
                      factory,
                      factory.along(
                          0,
                          layer.numbers.size() + 1,
                          i -> i < layer.numbers.size() ? layer.numbers.get(i) : solids.size()),
                      layer.numbers.size() + 1,
                      raster.get(1));
      Expr wins =
          best.equals(reach)
              ? distance.below(best)
              : distance.below(best).or(distance.atMost(best).and(own.above(owner)));
      owner = wins.select(own, owner);
      best = best.min(distance);
    }
    return owner.discreteChoice();
  }

  /** For each sample, the number that its owner gives; 0 where there is none. */
  Expr byOwner(FieldFactory factory, Expr owner, Function<Solid, Expr> number) {
    return byOwner(factory, owner, Columns.of(factory, solids.stream().map(number).toList()));
  }

  /** The same from a table with a column for each obstacle. */
  private Expr byOwner(FieldFactory factory, Expr owner, Expr table) {
    Expr own = table.cast(factory.type());
    return solids.size() == 1
        ? own.onlyWhere(owner.is(0))
        : Columns.pick(
            factory,
            Columns.joined(List.of(own, factory.along(0, 1, i -> 0))),
            solids.size() + 1,
            owner);
  }

  /** The sum over some obstacles of a field on the samples that each owns. */
  Expr owned(
      FieldFactory factory, Expr owner, Predicate<Solid> chosen, Function<Solid, Expr> field) {
    return IntStream.range(0, solids.size())
        .filter(i -> chosen.test(solids.get(i)))
        .mapToObj(i -> field.apply(solids.get(i)).onlyWhere(owner.is(i)))
        .reduce(Expr::plus)
        .orElse(factory.number(0));
  }

  /** A component of the offset from the owner's centre. */
  Expr arm(FieldFactory factory, Lattice lattice, Expr owner, int axis) {
    Expr centre = new Poses(factory, solids).centre(axis);
    Points points = new Points(factory.tf(), lattice);
    return solids.size() == 1
        ? points.offsetFrom(points.along(axis), centre, axis).cast(factory.type())
        : points.offsetFrom(
            points.along(axis).cast(factory.type()), byOwner(factory, owner, centre), axis);
  }

  private Expr spin(FieldFactory factory, Expr owner, int axis) {
    return byOwner(factory, owner, new Poses(factory, solids).spin(axis));
  }

  /** A component of the owner's rigid velocity, {@code U + spin x r}. */
  Expr rigidVelocity(FieldFactory factory, Lattice lattice, Expr owner, int axis) {
    Expr velocity = byOwner(factory, owner, new Poses(factory, solids).velocity(axis));
    for (int across = 0; across < cells.dims() && turns(); across++) {
      if (across != axis) {
        velocity =
            velocity.plus(
                shear(factory, owner, axis, across).times(arm(factory, lattice, owner, across)));
      }
    }
    return velocity;
  }

  /** The derivative of that component along another axis. */
  Expr shear(FieldFactory factory, Expr owner, int component, int axis) {
    return spin(factory, owner, 3 - component - axis).times((component + 1) % 3 == axis ? -1 : 1);
  }

  /** A component of the velocity of the owner's deformation. */
  Expr deformationVelocity(FieldFactory factory, Lattice lattice, Expr owner, int axis) {
    return owned(
        factory,
        owner,
        Solid::deforms,
        solid ->
            solid
                .deformationVelocity(new Points(factory.tf(), lattice), axis)
                .cast(factory.type()));
  }

  /** The velocity of the owner's jets across the faces. */
  Expr jetVelocity(FieldFactory factory, Lattice faces, Expr owner) {
    return owned(factory, owner, Solid::blows, solid -> solid.jetVelocity(factory, faces));
  }

  boolean turns() {
    return solids.stream().anyMatch(Solid::turns);
  }
}
