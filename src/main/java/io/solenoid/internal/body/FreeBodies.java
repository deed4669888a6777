package io.solenoid.internal.body;

import io.solenoid.grid.Axis;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Deformed;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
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

  private FreeBodies(Lattice cells, List<Solid> solids) {
    this.cells = cells;
    this.solids = solids;
  }

  boolean deform() {
    return solids.stream().anyMatch(Solid::deforms);
  }

  /** With the shapes that they have at another time. */
  FreeBodies shapedAt(Clock clock) {
    return new FreeBodies(
        cells, solids.stream().map(solid -> solid.deforms() ? solid.at(clock) : solid).toList());
  }

  /** The {@link Deformed#spin} of each, in the domain's axes. */
  List<Expr> deformationSpin(FieldFactory factory, List<Expr> orientation) {
    List<Expr> own =
        Lists.of(
            turns(),
            k -> {
              Table table = new Table(factory);
              solids.forEach(
                  solid ->
                      table.add(
                          solid.form() instanceof Deformed deformed
                              ? deformed.spin(factory.tf()).get(k)
                              : factory.number(0)));
              return table.build();
            });
    return cells.dims() == 2 ? own : Pose.Rotation.of(orientation).apply(own);
  }

  public int count() {
    return solids.size();
  }

  /** The components of a spin. */
  public int turns() {
    return cells.dims() == 2 ? 1 : 3;
  }

  /** A plain number of each body. */
  Expr table(FieldFactory factory, ToDoubleFunction<Solid> number) {
    return factory.precise().along(0, count(), i -> number.applyAsDouble(solids.get(i)));
  }

  /** A number of each body. */
  Expr numbers(FieldFactory factory, Function<Solid, Quantity> number) {
    return Quantity.table(factory.precise(), solids.stream().map(number).toList());
  }

  /** A vector of each body. */
  List<Expr> vectors(FieldFactory factory, Function<Solid, Quantity> vector) {
    List<Quantity> all = solids.stream().map(vector).toList();
    return Lists.of(cells.dims(), a -> Quantity.table(factory.precise(), all, a));
  }

  /** A spin or a torque of each body: a number in 2D, and a vector in 3D. */
  List<Expr> axial(FieldFactory factory, Function<Solid, Quantity> value) {
    return cells.dims() == 2 ? List.of(numbers(factory, value)) : vectors(factory, value);
  }

  /** A number of each body's mechanics. */
  Expr given(FieldFactory factory, Function<Freedom, Quantity> number) {
    return numbers(factory, solid -> number.apply(freedom(solid)));
  }

  static Freedom freedom(Solid solid) {
    return Objects.requireNonNull(solid.freedom());
  }

  MassProperties shapes(FieldFactory factory) {
    return MassProperties.of(factory.precise(), this);
  }

  /** The centres of the shapes, as their regions give them. */
  List<Expr> centres(FieldFactory factory) {
    List<Form> forms = solids.stream().map(Solid::form).toList();
    return Lists.of(cells.dims(), a -> Body.centers(factory.precise(), forms, a));
  }

  /** The same, displaced by their paths. */
  List<Expr> places(FieldFactory factory) {
    return Vectors.plus(centres(factory), vectors(factory, solid -> solid.motion().path()));
  }

  /** Whether every normal of its surface passes through the axes about which it can turn. */
  boolean isRound(Solid solid) {
    return solid.form() instanceof Ball
        || (solid.form() instanceof Rod rod && (cells.dims() == 3 || rod.axis() == Axis.Z));
  }

  /** The axis along which a body runs through a 3D domain, or -1. */
  int extrusion(Solid solid) {
    return cells.dims() == 3 ? solid.slot(cells.grid()) : -1;
  }

  /** 1 for each degree of freedom that is not locked. An extruded body moves in its own plane. */
  List<Expr> unlocked(FieldFactory factory) {
    int dims = cells.dims();
    return Lists.of(
        dims + turns(),
        k ->
            table(
                factory,
                solid -> {
                  int degree = k < dims ? k : dims == 2 ? 5 : k;
                  int along = extrusion(solid);
                  boolean leavesPlane =
                      along >= 0 && (degree < 3 ? degree == along : degree - 3 != along);
                  return leavesPlane
                          || (degree < 3 && Hinges.has(solid))
                          || freedom(solid).locked().contains(degree)
                      ? 0
                      : 1;
                }));
  }

  /** The number of axes about which each can turn. */
  Expr turningAxes(FieldFactory factory) {
    return table(factory, solid -> Hinges.has(solid) ? 1 : 0)
        .is(1)
        .select(
            factory.number(1),
            Expr.sum(unlocked(factory).subList(cells.dims(), cells.dims() + turns())));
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
    Expr angle = numbers(factory, solid -> solid.motion().angle());
    Hinges hinges = new Hinges(factory, this);
    List<Expr> orientation =
        dims == 2 ? List.of(angle) : Kinematics.quaternion(hinges.axis(), angle);
    List<Expr> spin = axial(factory, solid -> solid.motion().spin());
    List<Expr> arm = Pose.Rotation.of(orientation).apply(shapes(factory).offset());
    List<Expr> velocity = vectors(factory, solid -> solid.motion().velocity());
    return hinges.placed(
        new Kinematics(
            Vectors.plus(places(factory), arm),
            orientation,
            hinges.velocityAbout(
                Lists.join(
                    Lists.of(
                        dims, a -> velocity.get(a).plus(Pose.cross(Vectors.inSpace(spin), arm, a))),
                    spin))));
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
          Expr speed = factory.precise().along(0, count(), i -> 1e9 * Math.pow(2.5, i % 8));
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
    Pose all = new Posed(this, tables);
    return Lists.of(count(), index -> new Pose.Column(all, count(), index));
  }

  /** Of all bodies. A pose refers to the shape's centre, which need not be the centre of mass. */
  private record Posed(FreeBodies bodies, Function<FieldFactory, Kinematics> tables)
      implements Pose {
    private List<Expr> read(FieldFactory factory, Function<Kinematics, List<Expr>> part) {
      return part.apply(tables.apply(factory)).stream()
          .map(table -> table.in(factory.tf()).cast(factory.type()))
          .toList();
    }

    private boolean isCentred() {
      return bodies.solids.stream().allMatch(MassProperties::isCentred);
    }

    private List<Expr> arm(FieldFactory factory) {
      return rotation(factory)
          .apply(
              bodies.shapes(factory).offset().stream()
                  .map(each -> each.cast(factory.type()))
                  .toList());
    }

    @Override
    public Expr displacement(FieldFactory factory, int axis) {
      Expr shift =
          read(factory, Kinematics::centre)
              .get(axis)
              .minus(bodies.centres(factory).get(axis).cast(factory.type()));
      return isCentred() ? shift : shift.minus(arm(factory).get(axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      return Rotation.of(read(factory, Kinematics::orientation));
    }

    @Override
    public Expr velocity(FieldFactory factory, int axis) {
      Expr own = read(factory, Kinematics::velocity).get(axis);
      return isCentred() ? own : own.minus(Pose.cross(spin(factory), arm(factory), axis));
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      return Vectors.inSpace(read(factory, Kinematics::spin));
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
    Table indices = new Table(factory);
    int next = 0;
    for (Solid solid : all) {
      indices.add(solid.isFree() ? next++ : count());
    }
    indices.add(none);
    return Columns.pick(factory, indices.build(), all.size() + 1, owner).discreteChoice();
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
