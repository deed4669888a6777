package io.solenoid.physics;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.CourantRate;
import io.solenoid.internal.ops.Interleave;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.ArrayList;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** Derivatives and integrals of fields, in physical units. */
public final class Calculus {
  private Calculus() {}

  /** The divergence at the cells' centres, {@code [batch, z, y, x]}. It is 0 in obstacles. */
  public static <T extends TFloating> Operand<T> divergence(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () ->
            Stencils.divergence(domain.cells(), withPeriodicSeams(tf, domain, velocity))
                .onlyWhere(domain.masks().solid(tf).not())
                .operand());
  }

  /** The gradient of a centred field, on the faces. It is 0 across sides that are not periodic. */
  public static <T extends TFloating> Velocity<T> gradient(
      Ops tf, Domain domain, Operand<T> field) {
    return domain.velocity(
        tf,
        () -> {
          Lattice cells = domain.cells();
          Expr values = cells.read(tf, "field", field);
          return Lattice.velocity(
              Lists.of(
                  cells.dims(),
                  a -> cells.metric().gradient(values.extended(a, cells.isPeriodic(a)), a)));
        });
  }

  /**
   * The curl at the cells' centres: {@code [batch, y, x]} in 2D, positive anticlockwise, and {@code
   * [batch, z, y, x, 3]} in 3D. Differences are one-sided next to a side.
   */
  public static <T extends TFloating> Operand<T> curl(Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () -> {
          List<Expr> curl = Stencils.curl(domain.cells(), atCentres(tf, domain, velocity));
          return curl.size() == 1 ? curl.get(0).operand() : interleaved(tf, domain, curl);
        });
  }

  /** The velocity at the cells' centres, {@code [batch, z, y, x, dims]}: a network's channels. */
  public static <T extends TFloating> Operand<T> centered(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(tf, () -> interleaved(tf, domain, atCentres(tf, domain, velocity)));
  }

  /** The staggered field for vectors at the cells' centres, {@code [batch, z, y, x, dims]}. */
  public static <T extends TFloating> Velocity<T> staggered(
      Ops tf, Domain domain, Operand<T> centred) {
    return domain.velocity(
        tf,
        () -> {
          Lattice cells = domain.cells();
          List<Expr> components = split(tf, domain, centred);
          return Lattice.velocity(
              Lists.of(cells.dims(), a -> Stencils.onFaces(cells, components.get(a), a)));
        });
  }

  /**
   * Each cell's lower faces, {@code [batch, z, y, x, dims]}. Unlike {@link #centered} this blurs
   * nothing, so a network sees and corrects the finest detail.
   */
  public static <T extends TFloating> Operand<T> lowerFaces(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return channels(tf, domain, velocity, List.of());
  }

  /**
   * The input of a network: the {@link #lowerFaces}, and then further channels. Each of those is a
   * centred field, which may be boolean, or a number for each batch entry, or one for all.
   */
  public static <T extends TFloating> Operand<T> channels(
      Ops tf, Domain domain, Velocity<T> velocity, List<? extends Operand<?>> further) {
    return domain.field(
        tf,
        () -> {
          List<Expr> faces = domain.cells().read(tf, "velocity", velocity);
          FieldFactory factory = domain.factory(tf, velocity.get(0));
          List<Expr> all = new ArrayList<>(Lists.of(faces.size(), a -> faces.get(a).lower(a)));
          for (Operand<?> channel : further) {
            Expr values =
                channel.shape().numDimensions() == 0 || channel.shape().numDimensions() == 1
                    ? Value.of(tf.dtypes.cast(channel, velocity.get(0).type()))
                        .quantity()
                        .number(factory)
                    : domain
                        .cells()
                        .read(tf, "channel", tf.dtypes.cast(channel, velocity.get(0).type()));
            all.add(values.plus(all.get(0).zeros()));
          }
          return interleaved(tf, domain, all);
        });
  }

  /** The reverse of {@link #lowerFaces}. The last faces are 0, unless their axis is periodic. */
  public static <T extends TFloating> Velocity<T> fromLowerFaces(
      Ops tf, Domain domain, Operand<T> channels) {
    return domain.velocity(
        tf,
        () -> {
          Lattice cells = domain.cells();
          List<Expr> components = split(tf, domain, channels);
          return Lattice.velocity(
              Lists.of(
                  cells.dims(),
                  a -> {
                    Expr lower = components.get(a);
                    return cells.isPeriodic(a)
                        ? lower.wrapped(a)
                        : Expr.concat(a, lower, lower.first(a).zeros());
                  }));
        });
  }

  private static <T extends TFloating> Operand<T> interleaved(
      Ops tf, Domain domain, List<Expr> fields) {
    return new Interleave(domain.factory(tf, fields.get(0).operand()), domain.cells(), fields)
        .build(domain.implementation())
        .operand();
  }

  private static List<Expr> split(Ops tf, Domain domain, Operand<?> channels) {
    Lattice cells = domain.cells();
    Expr given =
        Lattice.read(
            tf,
            cells.grid(),
            "array of channels",
            Shape.of(cells.shape()).append(cells.dims()),
            channels);
    return Interleave.split(domain.factory(tf, channels), cells, given, domain.implementation());
  }

  static List<Expr> atCentres(Ops tf, Domain domain, Velocity<?> velocity) {
    List<Expr> faces = withPeriodicSeams(tf, domain, velocity);
    return Lists.of(faces.size(), a -> faces.get(a).midpoints(a));
  }

  /** The same as {@link #courantRate}. */
  public static <T extends TFloating> Operand<T> crossings(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return courantRate(tf, domain, velocity);
  }

  /**
   * The most cells that the fluid crosses in a unit of time: {@code [batch]}. Times dt, the CFL
   * number.
   */
  public static <T extends TFloating> Operand<T> courantRate(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () ->
            new CourantRate(
                    domain.factory(tf, velocity.get(0)),
                    domain.geometry().sideMasks(),
                    domain.cells().read(tf, "velocity", velocity))
                .build(domain.implementation())
                .reshape(-1)
                .operand());
  }

  /**
   * Half the integral of the speed squared, {@code [batch]}. A face stands for one cell's volume,
   * and for half of that on a side.
   */
  public static <T extends TFloating> Operand<T> kineticEnergy(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () -> {
          Grid grid = domain.grid();
          FieldFactory factory = domain.factory(tf, velocity.get(0));

          List<Expr> faces = withPeriodicSeams(tf, domain, velocity);
          List<Expr> energies =
              Lists.of(
                  grid.dims(),
                  a -> {
                    int last = grid.cells(a);
                    Expr weight =
                        domain
                            .cells()
                            .faces(a)
                            .metric()
                            .timesVolume(
                                factory.along(a, last + 1, i -> i == 0 || i == last ? 0.25 : 0.5));
                    // Row by row, which keeps a float32 sum accurate on a large grid.
                    return faces
                        .get(a)
                        .squared()
                        .times(weight)
                        .reduce("Sum", 1)
                        .reduce("Sum", grid.dims());
                  });
          return Expr.sum(energies).reshape(Lattice.batchOf(faces.get(0))).operand();
        });
  }

  private static List<Expr> withPeriodicSeams(Ops tf, Domain domain, Velocity<?> velocity) {
    List<Expr> faces = domain.cells().read(tf, "velocity", velocity);
    return Lists.of(faces.size(), a -> domain.cells().faces(a).withPeriodicSeam(faces.get(a)));
  }
}
