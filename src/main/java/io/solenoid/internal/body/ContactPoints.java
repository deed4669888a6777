package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Gathers the samples of {@link Proximity} into points of contact: one for each pair, and each
 * orthant round its bodies, so that a flat face rests on several. All fields are {@link Matrices}
 * with a row for each point.
 *
 * <p>Two surfaces are closest where their normals are opposite. A point's normal and gap are
 * therefore fitted against the sum of the two normals, and taken where that is 0. Their plain means
 * would tilt with the samples that happen to be there, which acts as friction.
 */
final class ContactPoints {
  /** A sample is weighted by {@code exp(-gap / SHARPNESS)}, with the gap in cells. */
  private static final double SHARPNESS = 0.25;

  /** A variance of unit vectors that counts as none. */
  private static final double FLAT = 1e-10;

  /** The squared mismatch within which two faces are parallel, and the weight of all others. */
  private static final double PARALLEL = 0.02;

  private static final double ASKEW = 1e-5;

  /** A sum of weights that counts as none. */
  private static final double TINY = 1e-30;

  /** The angle within which the normals of a point and of its whole pair are the same. */
  private static final double SAME = 0.03;

  /** More than the orthants round two bodies. */
  private static final int ORTHANTS = 64;

  /** False for a row that stands for nothing. */
  final Expr found;

  /** The rows of the two bodies. Where the partner is not free, both are the first. */
  final Expr first;

  final Expr second;

  /** As in {@link Proximity.Samples}. */
  final Expr partner;

  final Expr isPair;
  final Expr gap;
  final Expr retreat;

  /** From the first to the partner. */
  final Expr normal;

  /** From each body's centre of mass. */
  final Expr firstArm;

  final Expr secondArm;

  private final FieldFactory factory;
  private final Lattice cells;
  private final int count;

  /** The columns of the matrix that it needs of the bodies: a sphere's radius, and the centre. */
  static List<Expr> columns(FieldFactory factory, FreeBodies bodies, List<Expr> centre) {
    return Lists.join(
        List.of(
            bodies.numbers(
                factory,
                solid -> solid.form() instanceof Ball ball ? ball.radius() : Quantity.ZERO)),
        centre);
  }

  ContactPoints(FieldFactory outer, Geometry geometry, Proximity.Samples samples, Expr bodies) {
    factory = outer.precise();
    cells = geometry.cells();
    count = new FreeBodies(geometry).count();
    int dims = cells.dims();
    int firstSide = geometry.solids().size();
    int partners = firstSide + 2 * dims;
    double width = SHARPNESS * cells.longestSpacing();

    Pair at = new Pair(bodies, samples.first(), samples.partner(), firstSide);
    Expr arm = wrapped(samples.place().minus(at.centre));
    Expr orthants =
        orthant(arm, 1).plus(orthant(wrapped(arm.minus(at.between)), 8).onlyWhere(at.isPair));
    Expr key =
        samples
            .first()
            .times(partners)
            .plus(samples.partner())
            .times(ORTHANTS)
            .plus(orthants.onlyWhere(at.touchesOnce.not()));
    List<Expr> unique =
        Node.of(factory.tf(), "Unique").inputs(key.discreteChoice().reshape(-1)).outputs();

    // Surfaces that face the same way, as beyond the ends of two boxes, do not meet.
    Expr facing =
        Matrices.dot(samples.firstNormal(), samples.partnerNormal())
            .times(-2)
            .plus(0.5)
            .clamp(0, 1);
    Expr weight =
        samples
            .gap()
            .times(-1 / width)
            .apply("Exp")
            .times(samples.weight())
            .times(at.isSide.select(factory.number(1), facing));
    Expr mismatch = samples.firstNormal().plus(samples.partnerNormal());
    Expr size = Matrices.dot(mismatch, mismatch);
    Expr one = size.zeros().plus(1);
    Expr forGap =
        Expr.concat(
            0,
            one,
            samples.gap(),
            size,
            size.squared(),
            size.times(samples.gap()),
            samples.retreat(),
            arm);
    // Where flat faces meet, the samples at their edges would tilt the normal.
    Expr parallel = at.hasSphere.select(one, size.times(-1 / PARALLEL).apply("Exp").plus(ASKEW));
    Expr forNormal = Expr.concat(0, one, size, samples.partnerNormal(), mismatch).times(parallel);
    Expr sums =
        Expr.concat(0, forGap, forNormal)
            .times(weight)
            .summedAt(unique.get(1), unique.get(0).apply("Size"));
    found = sums.first(0).above(factory.number(TINY));
    Means means = means(sums);

    Expr pair = unique.get(0).reshape(-1, 1).times(1.0 / ORTHANTS).floor();
    first = pair.over(factory.number(partners)).floor().discreteChoice();
    partner = pair.minus(first.times(partners)).discreteChoice();
    Pair own = new Pair(bodies, first, partner, firstSide);
    second = own.second;
    isPair = own.isPair;
    Expr distance = Matrices.dot(own.between, own.between).plus(1e-200).sqrt();
    // Spheres with one centre have no direction of their own.
    Expr exact = own.areSpheres.and(distance.above(factory.number(1e-3 * width)));
    // Where an orthant's border cuts one point in two, all samples of the pair fit it better.
    List<Expr> pairs = Node.of(factory.tf(), "Unique").inputs(pair.reshape(-1)).outputs();
    Means whole =
        means(
            sums.summedAt(pairs.get(1), pairs.get(0).apply("Size"))
                .gather(pairs.get(1).discreteChoice(), 0));
    Expr ownNormal = means.normal();
    Expr wholeNormal = whole.normal();
    Expr same = Matrices.dot(ownNormal, wholeNormal).above(factory.number(Math.cos(SAME)));
    // Round a closest point, the mean gap exceeds the least by at most this.
    double most = (dims - 1) * width;
    gap =
        exact.select(
            distance.minus(own.radii),
            same.and(own.hasSphere).select(whole.leastGap(most), means.leastGap(most)));
    normal =
        exact.select(
            own.between.over(distance),
            own.isSide.select(
                means.partnerNormal().negated(), same.select(wholeNormal, ownNormal)));
    retreat = means.retreat();
    firstArm = means.arm();
    secondArm = wrapped(firstArm.minus(own.between));
  }

  /** What follows from the bodies of each row. */
  private final class Pair {
    final Expr isPair;
    final Expr isSide;
    final Expr areSpheres;
    final Expr hasSphere;
    final Expr touchesOnce;
    final Expr second;
    final Expr centre;
    final Expr between;
    final Expr radii;

    Pair(Expr bodies, Expr first, Expr partner, int firstSide) {
      isPair = partner.below(factory.number(count));
      isSide = factory.number(firstSide).atMost(partner);
      Expr entry = first.over(factory.number(count)).floor();
      second = isPair.select(entry.times(count).plus(partner), first).discreteChoice();
      List<Expr> one = Matrices.split(bodies.gather(Matrices.indices(first), 0), 1, cells.dims());
      List<Expr> two = Matrices.split(bodies.gather(Matrices.indices(second), 0), 1, cells.dims());
      Expr round = one.get(0).min(two.get(0)).above(factory.number(0));
      areSpheres = round.and(isPair);
      hasSphere = one.get(0).max(two.get(0)).above(factory.number(0));
      touchesOnce = round.and(isPair.or(isSide));
      centre = one.get(1);
      between = wrapped(two.get(1).minus(centre));
      radii = one.get(0).plus(two.get(0));
    }
  }

  /**
   * Weighted means over a point's samples, where q is the square of the normals' mismatch. The last
   * three have the weights for the normal.
   */
  private record Means(
      Expr gap,
      Expr q,
      Expr qq,
      Expr qGap,
      Expr retreat,
      Expr arm,
      Expr square,
      Expr partnerNormal,
      Expr mismatch) {
    Expr leastGap(double most) {
      Expr slope = qGap.minus(q.times(gap)).over(qq.minus(q.squared()).plus(FLAT));
      return gap.minus(slope.times(q).clamp(0, most));
    }

    Expr normal() {
      // Half the difference of two unit vectors is at right angles to their sum, in every sample.
      Expr middle = mismatch.times(0.5).minus(partnerNormal);
      Expr variance = square.minus(Matrices.dot(mismatch, mismatch)).plus(FLAT);
      return Matrices.normalised(
          middle.plus(mismatch.times(Matrices.dot(middle, mismatch).over(variance).clamp(-3, 3))));
    }
  }

  private Means means(Expr sums) {
    int dims = cells.dims();
    Expr least = factory.number(TINY * ASKEW);
    List<Expr> parts = Matrices.split(sums, 1, 5 + dims, 1, 1 + 2 * dims);
    List<Expr> a = Matrices.split(parts.get(1).over(parts.get(0).max(least)), 1, 1, 1, 1, 1, dims);
    List<Expr> b = Matrices.split(parts.get(3).over(parts.get(2).max(least)), 1, dims, dims);
    return new Means(
        a.get(0), a.get(1), a.get(2), a.get(3), a.get(4), a.get(5), b.get(0), b.get(1), b.get(2));
  }

  private Expr orthant(Expr arm, int unit) {
    return factory
        .vector(IntStream.range(0, cells.dims()).mapToDouble(a -> unit << a).toArray())
        .onlyWhere(arm.above(factory.number(0)))
        .reduce("Sum", 1);
  }

  private Expr wrapped(Expr offsets) {
    return Matrices.wrapped(factory, cells, offsets);
  }
}
