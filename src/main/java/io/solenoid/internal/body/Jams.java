package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.ndarray.NdArrays;
import org.tensorflow.proto.DataType;

/** Fails a run in which a locked or a prescribed motion leaves a free body no way to go. */
final class Jams {
  /** The overlap, in cells, beyond which a contact that still closes has failed. */
  private static final double DEEPEST = 0.5;

  /** A body that contact alone makes this much faster than all else is squeezed out of a wedge. */
  private static final double EJECTED = 4;

  private static final int MOST_NAMED = 3;

  private final FieldFactory factory;
  private final Geometry geometry;
  private final FreeBodies bodies;

  /** The obstacles whose motion nothing can stop. */
  private final List<Integer> drivers;

  Jams(FieldFactory factory, Geometry geometry) {
    this.factory = factory;
    this.geometry = geometry;
    bodies = new FreeBodies(geometry);
    List<Solid> all = geometry.solids();
    drivers = IntStream.range(0, all.size()).filter(i -> drives(all.get(i))).boxed().toList();
  }

  private boolean drives(Solid solid) {
    if (!solid.isFree()) {
      return solid.changesWithTime();
    }
    boolean flat = factory.dims() == 2;
    return FreeBodies.freedom(solid).locked().stream()
        .anyMatch(
            degree ->
                degree < 3
                    ? degree < factory.dims() && !solid.motion().velocity().isZero(degree)
                    : !bodies.isRound(solid)
                        && (!flat || degree == 5)
                        && !solid.motion().spin().isZero(flat ? 0 : degree - 3));
  }

  boolean arePossible() {
    return !drivers.isEmpty();
  }

  /**
   * The value, in a run that fails at a jam. The other matrices are lengths in one step.
   *
   * @param opening of each gap, after contact
   * @param before how far each contact's surfaces would move without contact
   * @param after how far its first body moves with it
   */
  Expr checked(ContactPoints points, Expr opening, Expr before, Expr after, Expr value) {
    double spacing = bodies.cells.longestSpacing();
    Expr depth = points.gap.plus(opening).negated();
    Expr sinks =
        depth
            .above(factory.number(DEEPEST * spacing))
            .and(opening.below(factory.number(-1e-4 * spacing)));
    Expr fastest = before.onlyWhere(points.found).reduce("Max", 2);
    Expr ejected =
        after
            .above(fastest.times(EJECTED).max(factory.number(StepLimits.MOST_CELLS * spacing)))
            .and(depth.above(factory.number(-0.1 * spacing)));
    Expr jammed = sinks.or(ejected).and(points.found);
    // What a body is pressed against says more than what presses it.
    Expr rank = points.partner.plus(1).onlyWhere(jammed).diagnostic();
    Expr worst = rank.reshape(-1).apply("ArgMax", Expr.number(factory.tf(), DataType.DT_INT32, 0));
    Expr body = points.first.apply("FloorMod", factory.number(bodies.count()));
    List<Solid> all = geometry.solids();
    List<Integer> free =
        IntStream.range(0, all.size()).filter(i -> all.get(i).isFree()).boxed().toList();
    List<String> partners =
        Lists.join(
            free.stream().map(i -> "obstacles." + i).toList(), Proximity.prescribedNames(geometry));
    Expr message =
        Checks.text(
            factory.tf(),
            chosen(free.stream().map(this::subject).toList(), body, worst),
            chosen(partners, points.partner, worst),
            ". Nothing can stop a locked or a prescribed motion. End the run sooner, leave more"
                + " room, or drive the body with a force.");
    return Checks.after(Checks.failIf(jammed, message), value);
  }

  private String subject(int obstacle) {
    List<String> causes = drivers.stream().limit(MOST_NAMED).map(i -> "obstacles." + i).toList();
    return "obstacles."
        + obstacle
        + (drivers.contains(obstacle)
            ? ": the velocity that its lock keeps has driven this body into "
            : ": the motion of "
                + String.join(" or ", causes)
                + (drivers.size() > MOST_NAMED ? " or others" : "")
                + " crushes this free body against ");
  }

  private Expr chosen(List<String> texts, Expr column, Expr row) {
    return Expr.of(
            factory.tf(),
            factory.tf().constant(NdArrays.vectorOfObjects(texts.toArray(String[]::new))))
        .gather(Matrices.indices(column).gather(row, 0), 0);
  }
}
