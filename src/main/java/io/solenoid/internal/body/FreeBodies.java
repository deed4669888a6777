package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.tensorflow.proto.DataType;

/**
 * The free bodies among a domain's obstacles: what stays the same about them, and how they start.
 */
public final class FreeBodies {
  final Lattice cells;
  final List<Solid> solids;

  public FreeBodies(Geometry geometry) {
    cells = geometry.cells();
    solids = geometry.solids().stream().filter(Solid::isFree).toList();
  }

  public int count() {
    return solids.size();
  }

  /** The components of a spin. */
  public int turns() {
    return cells.dims() == 2 ? 1 : 3;
  }

  /** A number of each body. */
  Expr table(FieldFactory factory, Function<Solid, Expr> number) {
    return Columns.of(factory.precise(), solids.stream().map(number).toList());
  }

  /** A vector of each body. */
  List<Expr> tables(FieldFactory factory, Function<Solid, List<Expr>> vector) {
    List<List<Expr>> all = solids.stream().map(vector).toList();
    return Lists.of(
        all.get(0).size(),
        c -> Columns.of(factory.precise(), all.stream().map(each -> each.get(c)).toList()));
  }

  /** A number of each body's mechanics. */
  Expr given(FieldFactory factory, Function<Freedom, Quantity> number) {
    return table(factory, solid -> number.apply(freedom(solid)).number(factory.precise()));
  }

  static Freedom freedom(Solid solid) {
    return Objects.requireNonNull(solid.freedom());
  }

  MassProperties shape(FieldFactory factory, Solid solid) {
    return MassProperties.of(factory.precise(), cells, solid);
  }

  /** The axis along which a body runs through a 3D domain, or -1. */
  int extrusion(Solid solid) {
    return cells.dims() == 3 ? solid.slot(cells.grid()) : -1;
  }

  /** 1 for each degree of freedom that is not locked. An extruded body moves in its own plane. */
  List<Expr> unlocked(FieldFactory factory) {
    int dims = cells.dims();
    return tables(
        factory,
        solid ->
            Lists.of(
                dims + turns(),
                k -> {
                  int degree = k < dims ? k : dims == 2 ? 5 : k;
                  int along = extrusion(solid);
                  boolean leavesPlane =
                      along >= 0 && (degree < 3 ? degree == along : degree - 3 != along);
                  return factory
                      .precise()
                      .number(leavesPlane || freedom(solid).locked().contains(degree) ? 0 : 1);
                }));
  }

  /** Whether any may start with a velocity or a spin. */
  public boolean startMoving() {
    return solids.stream()
        .anyMatch(solid -> !solid.motion().velocity().isZero() || !solid.motion().spin().isZero());
  }

  /** At time 0. */
  public Kinematics start(FieldFactory outer) {
    FieldFactory factory = outer.precise();
    int dims = factory.dims();
    List<Expr> orientation =
        tables(
            factory,
            solid -> {
              Expr angle = solid.motion().angle().number(factory);
              Expr half = angle.times(0.5);
              return dims == 2
                  ? List.of(angle)
                  : Lists.of(
                      4,
                      c ->
                          c == 0
                              ? half.apply("Cos")
                              : c - 1 == solid.motion().pivot()
                                  ? half.apply("Sin")
                                  : factory.number(0));
            });
    List<Expr> spin =
        tables(
            factory,
            solid ->
                dims == 2
                    ? List.of(solid.motion().spin().number(factory))
                    : components(factory, solid.motion().spin()));
    List<Expr> arm =
        Pose.Rotation.of(orientation)
            .apply(tables(factory, solid -> shape(factory, solid).offset()));
    List<Expr> place =
        tables(
            factory,
            solid ->
                Vectors.plus(
                    ((Body) solid.form()).center(factory),
                    components(factory, solid.motion().path())));
    List<Expr> velocity = tables(factory, solid -> components(factory, solid.motion().velocity()));
    return new Kinematics(
        Vectors.plus(place, arm),
        orientation,
        Lists.join(
            Lists.of(dims, a -> velocity.get(a).plus(Pose.cross(Vectors.inSpace(spin), arm, a))),
            spin));
  }

  /**
   * The poses at time 0, with a translation in each unlocked direction. The speeds differ, so that
   * two bodies' fluxes do not cancel, and they dwarf any other flow.
   */
  public List<Pose> probingPoses() {
    return poses(
        factory -> {
          Kinematics start = start(factory);
          List<Expr> unlocked = unlocked(factory);
          Expr speed =
              table(
                  factory,
                  solid ->
                      factory.precise().number(1e9 * Math.pow(2.5, solids.indexOf(solid) % 8)));
          return new Kinematics(
              start.centre(),
              start.orientation(),
              Lists.of(
                  unlocked.size(),
                  k -> unlocked.get(k).times(speed).times(k < cells.dims() ? 1 + 0.3 * k : 0)));
        });
  }

  static List<Expr> components(FieldFactory factory, Quantity vector) {
    return Lists.of(factory.dims(), a -> vector.component(factory, a));
  }

  /** Each body's pose. The tables are read where a pose is used. */
  public List<Pose> poses(Function<FieldFactory, Kinematics> tables) {
    return Lists.of(count(), index -> new Posed(this, index, tables));
  }

  /** A pose refers to the shape's centre, which need not be the centre of mass. */
  private record Posed(FreeBodies bodies, int index, Function<FieldFactory, Kinematics> tables)
      implements Pose {
    private Solid solid() {
      return bodies.solids.get(index);
    }

    private List<Expr> own(FieldFactory factory, Function<Kinematics, List<Expr>> part) {
      return part.apply(tables.apply(factory)).stream()
          .map(table -> table.in(factory.tf()).at(0, index).cast(factory.type()))
          .toList();
    }

    private List<Expr> arm(FieldFactory factory) {
      return rotation(factory)
          .apply(
              bodies.shape(factory, solid()).offset().stream()
                  .map(each -> each.cast(factory.type()))
                  .toList());
    }

    @Override
    public Expr displacement(FieldFactory factory, int axis) {
      Expr shift =
          own(factory, all -> all.centre().subList(axis, axis + 1))
              .get(0)
              .minus(((Body) solid().form()).center(factory, axis));
      return MassProperties.isCentred(solid()) ? shift : shift.minus(arm(factory).get(axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      return Rotation.of(own(factory, Kinematics::orientation));
    }

    @Override
    public Expr velocity(FieldFactory factory, int axis) {
      Expr own = own(factory, all -> all.velocity().subList(axis, axis + 1)).get(0);
      return MassProperties.isCentred(solid())
          ? own
          : own.minus(Pose.cross(spin(factory), arm(factory), axis));
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      return Vectors.inSpace(own(factory, Kinematics::spin));
    }
  }

  /** For each sample, its column of a table; 0 where its index is the bodies' count or more. */
  Expr pick(FieldFactory factory, Expr table, Expr index) {
    Expr own = table.cast(factory.type());
    Expr padded = Expr.concat(0, own, own.first(0).zeros());
    return count() == 1
        ? own.onlyWhere(index.is(0))
        : Columns.pick(factory, padded, count() + 1, index);
  }

  /** The adjoint of {@link #pick}. */
  Expr sums(FieldFactory factory, Expr values, Expr index) {
    Expr sums =
        count() == 1
            ? values.onlyWhere(index.is(0)).reduce("Sum", factory.dims())
            : Columns.sums(factory, values, count() + 1, index).lower(0);
    return sums.cast(DataType.DT_DOUBLE);
  }

  /**
   * The index of the nearest obstacle among the free bodies, on a lattice's distinct samples. It is
   * their count for any other obstacle, and {@code none} far from all.
   */
  Expr nearest(FieldFactory factory, Geometry geometry, int stagger, int none) {
    Expr owner = cells.faces(stagger).distinct(geometry.immersed().nearest(factory, stagger));
    List<Solid> all = geometry.solids();
    if (all.size() == count()) {
      return none == count()
          ? owner
          : owner.is(count()).select(factory.number(none), owner).discreteChoice();
    }
    Expr indices =
        factory.along(
            0,
            all.size() + 1,
            i ->
                i == all.size()
                    ? none
                    : all.get(i).isFree()
                        ? (double) all.stream().limit(i).filter(Solid::isFree).count()
                        : count());
    return Columns.pick(factory, indices, all.size() + 1, owner).discreteChoice();
  }

  /** From the centre of the body with this index to each distinct sample. */
  List<Expr> arms(FieldFactory factory, int stagger, List<Expr> centre, Expr index) {
    Points points = new Points(factory.tf(), cells.faces(stagger));
    return Lists.of(
        cells.dims(),
        a ->
            count() == 1
                ? points.offsetFrom(points.along(a), centre.get(a), a).cast(factory.type())
                : points.offsetFrom(
                    points.along(a).cast(factory.type()), pick(factory, centre.get(a), index), a));
  }
}
