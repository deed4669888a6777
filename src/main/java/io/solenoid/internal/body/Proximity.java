package io.solenoid.internal.body;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Rasterise;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * Finds the cells where a free body comes near another, an obstacle or a side, from their signed
 * distances. So it takes any shape, in one pass over the grid. Those cells lie midway between two
 * surfaces, or along a side, and the gap there is the sum of both distances.
 */
final class Proximity {
  /** The cells from a surface within which its distance has central differences. */
  private static final double REACH = 3;

  /**
   * {@link Matrices} with a row for each sample.
   *
   * @param weight of the quadrature across the gap; 0 for a row that stands for nothing
   * @param first a free body, as its row among those of all batch entries
   * @param partner a later free body, or else one of {@link #prescribedNames}, counted on from the
   *     free bodies
   * @param firstNormal out of the first
   * @param retreat the speed at which a prescribed partner's surface recedes
   */
  record Samples(
      Expr weight,
      Expr first,
      Expr partner,
      Expr gap,
      Expr place,
      Expr firstNormal,
      Expr partnerNormal,
      Expr retreat) {
    Samples withWeight(Expr newWeight) {
      return new Samples(
          newWeight, first, partner, gap, place, firstNormal, partnerNormal, retreat);
    }

    private List<Expr> parts() {
      return List.of(weight, first, partner, gap, place, firstNormal, partnerNormal, retreat);
    }

    private static Samples joined(List<Samples> all) {
      List<Expr> parts =
          Lists.of(8, i -> Expr.concat(1, all.stream().map(each -> each.parts().get(i)).toList()));
      return new Samples(
          parts.get(0),
          parts.get(1),
          parts.get(2),
          parts.get(3),
          parts.get(4),
          parts.get(5),
          parts.get(6),
          parts.get(7));
    }
  }

  private final Lattice cells;
  private final FreeBodies bodies;
  private final Geometry prescribed;
  private final FieldFactory precise;
  private final double spacing;

  /** Each a distance, and for several bodies their number. */
  private final List<Expr> nearest;

  private final List<Expr> second;

  /** The distance, the number and any velocity of the nearest obstacle that is not free. */
  private final List<Expr> obstacle;

  /** For each axis that has a wall, the distance on the faces across it; see {@link #onSides}. */
  private final Map<Integer, Expr> onFaces = new TreeMap<>();

  /** Masks of the cells. The second is null for a single body. */
  private final Expr nearPrescribed;

  private final @Nullable Expr nearBodies;

  /**
   * The pass over the grid, with the bodies and the obstacles as a clock has them.
   *
   * @param zeros one for each batch entry
   */
  Proximity(FieldFactory factory, Geometry geometry, Clock clock, Expr zeros) {
    cells = geometry.cells();
    bodies = new FreeBodies(geometry);
    prescribed = geometry.prescribedAt(clock);
    precise = factory.precise();
    spacing = cells.longestSpacing();
    List<Solid> posed = geometry.at(clock).solids().stream().filter(Solid::isFree).toList();
    List<Expr> closest = new Rasterise(factory, cells, posed, Rasterise.Choice.NEAREST).build();
    List<Expr> next =
        posed.size() > 1
            ? new Rasterise(factory, cells, posed, Rasterise.Choice.SECOND).build()
            : List.of();
    List<Expr> others = prescribed.solids().isEmpty() ? List.of() : obstacleFields(factory);
    for (int a = 0; a < cells.dims() && !posed.stream().allMatch(bodies::isRound); a++) {
      if (inward(a, 0) != 0 || inward(a, cells.count(a) - 1) != 0) {
        Lattice faces = cells.faces(a);
        onFaces.put(
            a,
            built(new Rasterise(factory, faces, posed, Rasterise.Choice.NEAREST).build().get(0)));
      }
    }
    nearest = Fusion.tensors(closest);
    second = Fusion.tensors(next);
    obstacle = Fusion.tensors(others);
    Expr own = closest.get(0).plus(zeros.cast(factory.type())).discreteChoice();
    Expr beside =
        Expr.sum(
                Lists.of(
                    cells.dims(),
                    a -> factory.along(a, cells.count(a), i -> Math.abs(inward(a, i)))))
            .above(factory.number(0))
            .and(own.below(own.number(REACH * spacing)));
    nearPrescribed = built(obstacle.isEmpty() ? beside : beside.or(isMidway(own, others)));
    nearBodies = second.isEmpty() ? null : built(isMidway(own, next));
  }

  private List<Expr> obstacleFields(FieldFactory factory) {
    boolean moves = IntStream.range(0, cells.dims()).anyMatch(prescribed.immersed()::drives);
    Expr whole = factory.zeros(cells.shape());
    List<Expr> fields =
        Lists.join(
            List.of(
                prescribed.immersed().distance(factory),
                prescribed.immersed().nearest(factory, Lattice.CENTRED)),
            Lists.of(
                moves ? cells.dims() : 0,
                a -> prescribed.immersed().bodyVelocity(factory, a, Lattice.CENTRED)));
    return fields.stream().map(whole::plus).toList();
  }

  private Expr isMidway(Expr own, List<Expr> other) {
    Expr distance = other.get(0).discreteChoice();
    return own.minus(distance)
        .abs()
        .below(own.number(2 * spacing))
        .and(own.max(distance).below(own.number(REACH * spacing)));
  }

  private static Expr built(Expr formula) {
    return Fusion.tensors(List.of(formula)).get(0);
  }

  /** The normal of the side that a cell touches along an axis, or 0. A body leaves an open one. */
  private int inward(int axis, int index) {
    boolean high = index == cells.count(axis) - 1;
    if (cells.isPeriodic(axis) || (index > 0 && !high)) {
      return 0;
    }
    Side side = Side.of(axis, high);
    return prescribed.sides().isOpen(side) && !prescribed.sides().on(side).isPatched()
        ? 0
        : high ? -1 : 1;
  }

  /** As a scene names them: the obstacles that are not free, and then the sides. */
  static List<String> prescribedNames(Geometry geometry) {
    List<Solid> all = geometry.solids();
    return Lists.join(
        IntStream.range(0, all.size())
            .filter(i -> !all.get(i).isFree())
            .mapToObj(i -> "obstacles." + i)
            .toList(),
        Lists.of(2 * geometry.cells().dims(), i -> "the side " + Side.of(i / 2, i % 2 == 1)));
  }

  /** It takes stock ops alone, so no fusion may be on. */
  Samples samples() {
    List<Samples> all = new ArrayList<>();
    Stencil stencil = new Stencil(nearPrescribed);
    Stencil.Surface body = stencil.surface(nearest);
    all.add(onSides(stencil, body));
    if (!obstacle.isEmpty()) {
      all.add(atObstacles(stencil, body));
    }
    if (nearBodies != null) {
      all.add(betweenBodies(new Stencil(nearBodies)));
    }
    return Samples.joined(all);
  }

  private Samples onSides(Stencil stencil, Stencil.Surface body) {
    int dims = cells.dims();
    Expr inward =
        Expr.concat(
            0,
            Lists.of(
                dims,
                a ->
                    precise
                        .vector(
                            IntStream.range(0, cells.count(a))
                                .mapToDouble(i -> inward(a, i))
                                .toArray())
                        .gather(stencil.index.at(0, a), 0)));
    Expr rank = inward.abs().times(perAxis(a -> a + 1));
    if (bodies.solids.stream().anyMatch(solid -> bodies.extrusion(solid) >= 0)) {
      // A body does not meet the sides through which it runs.
      Expr extrusion =
          precise
              .vector(bodies.solids.stream().mapToDouble(s -> bodies.extrusion(s) + 1).toArray())
              .gather(Matrices.indices(body.number()), 0)
              .reshape(-1, 1);
      rank = rank.onlyWhere(rank.minus(extrusion).is(0).not());
    }
    // A cell in a corner stands for one of its sides.
    Expr axis = rank.reduce("Max", 1);
    Expr normal = inward.onlyWhere(perAxis(a -> a + 1).minus(axis).is(0)).discreteChoice();
    Expr toSide = normal.times(perAxis(a -> -cells.grid().spacing(a) / 2));
    Expr gap = body.distance().plus(Matrices.dot(body.normal(), toSide));
    // Near an edge the distance has a crease, across which it cannot be extrapolated.
    for (Map.Entry<Integer, Expr> faces : onFaces.entrySet()) {
      int a = faces.getKey();
      Expr there = stencil.onFace(faces.getValue(), a, normal.at(0, a).is(-1));
      Expr least = body.distance().plus(-cells.grid().spacing(a) / 2);
      gap = axis.is(a + 1).select(there.max(least), gap);
    }
    int firstSide = bodies.count() + prescribed.solids().size();
    return new Samples(
        stencil.counts.onlyWhere(
            axis.above(axis.number(0)).and(body.distance().below(axis.number(REACH * spacing)))),
        stencil.row(body.number()),
        axis.times(2)
            .plus(firstSide - 1.5)
            .minus(normal.reduce("Sum", 1).times(0.5))
            .max(axis.number(firstSide))
            .discreteChoice(),
        gap,
        stencil.place.plus(toSide),
        body.normal(),
        normal,
        axis.zeros());
  }

  private Samples atObstacles(Stencil stencil, Stencil.Surface body) {
    Expr around = stencil.around(obstacle.get(0));
    Expr normal = stencil.normal(around, stencil.exists);
    Stencil.Surface other =
        new Stencil.Surface(
            stencil.at(obstacle.get(1)).plus(bodies.count()).discreteChoice(),
            around.first(0),
            normal);
    List<Expr> velocity = obstacle.stream().skip(2).map(stencil::at).toList();
    return midway(
        stencil,
        body,
        other,
        velocity.isEmpty()
            ? other.distance().zeros()
            : Matrices.dot(Expr.concat(0, velocity), normal).negated());
  }

  private Samples betweenBodies(Stencil stencil) {
    Stencil.Surface one = stencil.surface(nearest);
    Stencil.Surface other = stencil.surface(second);
    Expr ordered = one.number().below(other.number());
    return midway(stencil, one.or(other, ordered), other.or(one, ordered), one.distance().zeros());
  }

  private Samples midway(
      Stencil stencil, Stencil.Surface first, Stencil.Surface other, Expr retreat) {
    Expr aside = first.distance().minus(other.distance()).times(0.5 / spacing);
    Expr within = first.distance().max(other.distance()).below(aside.number(REACH * spacing));
    return new Samples(
        aside
            .squared()
            .negated()
            .plus(1)
            .max(aside.number(0))
            .squared()
            .times(stencil.counts)
            .onlyWhere(within),
        stencil.row(first.number()),
        other.number(),
        first.distance().plus(other.distance()),
        stencil.place,
        first.normal(),
        other.normal(),
        retreat);
  }

  private Expr perAxis(IntToDoubleFunction value) {
    return precise.vector(IntStream.range(0, cells.dims()).mapToDouble(value).toArray());
  }

  /** Some cells, each with its neighbours below along the axes and then with those above. */
  private final class Stencil {
    /** A body's or an obstacle's number, with its signed distance and the direction of that. */
    private record Surface(Expr number, Expr distance, Expr normal) {
      Surface or(Surface other, Expr keep) {
        return new Surface(
            keep.select(number, other.number).discreteChoice(),
            keep.select(distance, other.distance),
            keep.select(normal, other.normal));
      }
    }

    final Expr index;
    final Expr place;

    /** 0 for the first row, which only keeps the matrices from being empty. */
    final Expr counts;

    /** For each neighbour, whether it is inside the domain. */
    final Expr exists;

    private final Expr entry;
    private final Expr flat;

    Stencil(Expr mask) {
      int dims = cells.dims();
      Expr found = Expr.concat(0, whole(-1).reshape(1), mask.indices()).reshape(-1, 1);
      counts = whole(-1).below(found).cast(DataType.DT_DOUBLE).discreteChoice();
      Expr own = found.max(whole(0));
      int[] sizes = IntStream.range(0, dims).map(cells::count).toArray();
      int[] strides =
          IntStream.range(0, dims)
              .map(a -> IntStream.of(sizes).limit(a).reduce(1, (x, y) -> x * y))
              .toArray();
      entry = own.apply("FloorDiv", whole((int) cells.grid().cellCount()));
      index =
          own.apply("FloorDiv", wholes(strides)).apply("FloorMod", wholes(sizes)).discreteChoice();
      place =
          index
              .cast(DataType.DT_DOUBLE)
              .plus(0.5)
              .times(perAxis(cells.grid()::spacing))
              .discreteChoice();
      // Beyond a side a cell is its own neighbour.
      Expr wrap =
          wholes(
              IntStream.range(0, dims)
                  .map(a -> cells.isPeriodic(a) ? (sizes[a] - 1) * strides[a] : 0)
                  .toArray());
      Expr last = index.plus(whole(1)).apply("Equal", wholes(sizes));
      Expr steps =
          Expr.concat(
              0,
              index.is(0).select(wrap, wholes(strides).negated()),
              last.select(wrap.negated(), wholes(strides)));
      exists = steps.is(0).not();
      flat = Expr.concat(0, own, own.plus(steps));
    }

    private Expr whole(int value) {
      return Expr.number(precise.tf(), DataType.DT_INT32, value);
    }

    private Expr wholes(int[] values) {
      return Expr.of(precise.tf(), precise.tf().constant(values));
    }

    /** A field that all entries share is read again for each. */
    private Expr read(Expr field, Expr at) {
      Expr values = field.reshape(-1);
      return values
          .gather(at.apply("FloorMod", values.discreteChoice().apply("Size")).discreteChoice(), 0)
          .cast(DataType.DT_DOUBLE);
    }

    Expr at(Expr field) {
      return read(field, flat.first(0));
    }

    /** At the cell, and then at its neighbours. */
    Expr around(Expr field) {
      return read(field, flat);
    }

    /** Of a field on the faces across an axis that is not periodic: below each cell, or above. */
    Expr onFace(Expr field, int axis, Expr above) {
      int stride = IntStream.range(0, axis).map(cells::count).reduce(1, (x, y) -> x * y);
      Expr cell = flat.first(0);
      Expr lines = cell.apply("FloorDiv", whole(stride * cells.count(axis)));
      return read(field, cell.plus(lines.plus(above.cast(DataType.DT_INT32)).times(whole(stride))));
    }

    Expr row(Expr body) {
      return entry.cast(DataType.DT_DOUBLE).times(bodies.count()).plus(body).discreteChoice();
    }

    /** Of the body that a raster names. A neighbour has its distance as the nearest or the next. */
    Surface surface(List<Expr> raster) {
      Expr distances = around(nearest.get(0));
      if (raster.size() == 1) {
        Expr distance = distances.first(0);
        return new Surface(distance.zeros(), distance, normal(distances, exists));
      }
      Expr number = at(raster.get(1)).discreteChoice();
      Expr isNearest = around(nearest.get(1)).apply("Equal", number);
      Expr known = isNearest.or(around(second.get(1)).apply("Equal", number));
      Expr own = isNearest.select(distances, around(second.get(0)));
      return new Surface(
          number.min(number.number(bodies.count() - 1)).discreteChoice(),
          own.first(0),
          normal(own, exists.and(known.upper(0))));
    }

    /** By central differences, or from the one neighbour that is known. */
    Expr normal(Expr distances, Expr known) {
      int dims = cells.dims();
      Expr share = known.cast(DataType.DT_DOUBLE).discreteChoice();
      List<Expr> rises =
          Matrices.split(distances.upper(0).minus(distances.first(0)).times(share), dims, dims);
      List<Expr> shares = Matrices.split(share, dims, dims);
      Expr run = Expr.sum(shares).max(share.number(1)).times(perAxis(cells.grid()::spacing));
      return Matrices.normalised(rises.get(1).minus(rises.get(0)).over(run.discreteChoice()));
    }
  }
}
