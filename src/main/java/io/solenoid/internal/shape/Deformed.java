package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Vectors;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * A body in its deformed shape at one time. That is sampled in a {@link Window} in the body's own
 * axes, so the rest of the step takes it as any rigid body with a table of distances, plus a
 * velocity.
 *
 * <p>A body cannot push itself. So a free one is shifted until its centre of mass stays, and its
 * velocity loses its momentum and its angular momentum (as in Bhalla et al. 2013).
 *
 * @param number among the obstacles, for a message
 */
public record Deformed(
    Body rest,
    Deformation deformation,
    Lattice cells,
    int number,
    Recoil recoil,
    Clock clock,
    Memo memo)
    implements Body {
  /** The share by which its mass may seem to change before its shape counts as lost. */
  private static final double MASS_ERROR = 0.15;

  /** What is taken out of the deformation. */
  public enum Recoil {
    NONE,
    TRANSLATION,
    TRANSLATION_AND_SPIN
  }

  public Deformed at(Clock other) {
    return new Deformed(rest, deformation, cells, number, recoil, other, new Memo());
  }

  @Override
  public boolean isFixed() {
    return false;
  }

  @Override
  public void check(Grid grid) {
    rest.check(grid);
    deformation.check(grid);
  }

  @Override
  public Expr center(FieldFactory factory, int axis) {
    return rest.center(factory, axis);
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    return interpolated(factory, offset, 0);
  }

  /** The velocity of the deformation at these offsets from the centre. */
  public List<Expr> velocity(FieldFactory factory, List<Expr> offset) {
    return Lists.of(cells.dims(), a -> interpolated(factory, offset, 1 + a));
  }

  private Expr interpolated(FieldFactory factory, List<Expr> offset, int which) {
    List<Expr> table = table(factory.tf());
    return SampledDistance.interpolate(
        factory,
        window(factory.tf()).cells().grid(),
        table.get(which),
        Vectors.minus(Vectors.plus(offset, center(factory)), origin(table)));
  }

  @Override
  public void outline(Outline to) {
    List<Expr> table = table(to.factory.tf());
    to.table(
        window(to.factory.tf()).cells().grid(),
        table.get(0),
        origin(table),
        to.factory.number(1),
        false);
  }

  /** The mean of {@code r_a r_b} about its centre of mass, at {@code a * dims + b}. */
  public List<Expr> spread(Ops tf) {
    return moments(tf).spread();
  }

  /**
   * The mean spin that was taken out of its velocity, in its own axes. Its axes must turn against
   * that.
   */
  public List<Expr> spin(Ops tf) {
    return recoil == Recoil.TRANSLATION_AND_SPIN
        ? moments(tf).spin()
        : Collections.nCopies(cells.dims() == 2 ? 1 : 3, window(tf).factory().number(0));
  }

  private Window window(Ops tf) {
    return Window.round(new FieldFactory(tf, DataType.DT_DOUBLE, cells.dims()), rest, cells);
  }

  private MassMoments moments(Ops tf) {
    return MassMoments.from(
        cells.dims(),
        memo.list(
            tf,
            "moments",
            false,
            in -> MassMoments.of(rest, (Displacement) deformation, window(in), clock)));
  }

  private List<Expr> origin(List<Expr> table) {
    return table.subList(1 + cells.dims(), table.size());
  }

  /** The distance and the velocity on the window's samples, and then the window's origin. */
  private List<Expr> table(Ops tf) {
    return memo.list(
        tf,
        "table",
        false,
        in -> {
          Window window = window(in);
          if (!(deformation instanceof Displacement)) {
            Deformation.Sample sample = deformation.sample(rest, window, List.of(), clock);
            return Fusion.stored(
                Lists.join(
                    Lists.join(List.of(sample.distance()), sample.velocity()), window.origin()));
          }
          return displaced(window, moments(in));
        });
  }

  private List<Expr> displaced(Window window, MassMoments moments) {
    int dims = cells.dims();
    FieldFactory factory = window.factory();
    List<Expr> shift =
        Lists.of(
            dims,
            a ->
                window.bounded().get(a) || recoil != Recoil.NONE
                    ? moments.displacement().get(a)
                    : factory.number(0));
    Deformation.Sample sample = deformation.sample(rest, window, shift, clock);
    Expr distance = Fusion.stored(sample.distance());
    List<Expr> velocity = sample.velocity();
    List<Expr> origin = window.origin();
    if (recoil == Recoil.NONE) {
      origin = Vectors.plus(origin, shift);
    } else {
      List<Expr> arm = Vectors.minus(window.points(), moments.restingCentre());
      List<Expr> spin = Vectors.inSpace(spin(factory.tf()));
      velocity =
          Vectors.minus(
              Vectors.minus(velocity, moments.velocity()),
              Lists.of(dims, a -> Pose.cross(spin, arm, a)));
    }
    return Fusion.stored(
        Lists.join(
            Lists.join(List.of(distance), velocity),
            checked(window, moments, distance, shift, origin)));
  }

  /** The origin, in a run that fails if the deformation cannot work. */
  private List<Expr> checked(
      Window window, MassMoments moments, Expr distance, List<Expr> shift, List<Expr> origin) {
    FieldFactory factory = window.factory();
    String subject = "The deformation of obstacles." + number + " ";
    Expr first =
        Checks.failIfNegative(
            moments.leastDeterminant().plus(-Displacement.LEAST_DETERMINANT),
            subject
                + "folds it: the displacement's gradient turns a part of it inside out. Lower the"
                + " amplitude.",
            origin.get(0).plus(moments.volume().zeros()));
    Expr excess =
        window.isClosed()
            ? window
                .sum(window.inside(distance))
                .over(moments.volume())
                .plus(-1)
                .abs()
                .plus(-MASS_ERROR)
            : factory.number(-1);
    for (int a = 0; a < cells.dims(); a++) {
      if (recoil == Recoil.NONE && window.bounded().get(a) && cells.isPeriodic(a)) {
        // Offsets are taken from the nearest image of the resting centre.
        excess =
            excess.max(
                shift
                    .get(a)
                    .abs()
                    .plus(
                        (Objects.requireNonNull(Bounds.of(rest, cells.dims())).length(a)
                                - cells.grid().size(a))
                            / 2));
      }
    }
    first =
        Checks.failIfNegative(
            excess.negated().plus(moments.volume().zeros()),
            subject
                + "makes it overlap itself, or takes it too far from its resting shape. Lower the"
                + " amplitude, and give any rigid motion as its path and its angle.",
            first);
    return Lists.join(List.of(first), origin.subList(1, origin.size()));
  }
}
