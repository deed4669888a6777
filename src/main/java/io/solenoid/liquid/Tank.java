package io.solenoid.liquid;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.solid.ThinWalls;
import io.solenoid.internal.tf.Eager;
import io.solenoid.physics.Domain;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * A liquid's domain, as its pressure sees it. An obstacle is made of cut cells, unless it is a mask
 * or so thin that it would leak. Those are whole cells, as the sources' nozzles are.
 */
final class Tank {
  /** All obstacles. */
  final Domain domain;

  /** All obstacles, and the sources' regions. */
  final Domain withNozzles;

  /** No obstacles. */
  final Domain sidesOnly;

  private final List<Region> nozzles;
  private @Nullable Parts parts;

  /**
   * The domain twice, each with some of the obstacles.
   *
   * @param isCut by the obstacles' numbers
   */
  record Parts(Domain whole, Domain cut, List<Boolean> isCut) {}

  Tank(Domain sidesOnly, Domain domain, List<Region> nozzles) {
    this.sidesOnly = sidesOnly;
    this.domain = domain;
    this.nozzles = nozzles;
    withNozzles = with(domain, nozzles.stream().map(Obstacle::of));
  }

  private static Domain with(Domain start, Stream<Obstacle> obstacles) {
    Domain all = start;
    for (Obstacle obstacle : obstacles.toList()) {
      all = all.withObstacle(obstacle);
    }
    return all;
  }

  /** It is found at the first step, since it evaluates the shapes. */
  synchronized Parts parts() {
    if (parts == null) {
      List<Solid> solids = domain.geometry().solids();
      List<Boolean> isCut =
          solids.isEmpty()
              ? List.of()
              : Eager.evaluate(tf -> solids.stream().map(solid -> isCut(tf, solid)).toList());
      Function<Boolean, Stream<Obstacle>> those =
          cut ->
              IntStream.range(0, isCut.size())
                  .filter(i -> isCut.get(i).equals(cut))
                  .mapToObj(domain.obstacles()::get);
      parts =
          new Parts(
              isCut.contains(true)
                  ? with(
                      sidesOnly,
                      Stream.concat(those.apply(false), nozzles.stream().map(Obstacle::of)))
                  : withNozzles,
              isCut.contains(false) ? with(sidesOnly, those.apply(true)) : domain,
              isCut);
    }
    return parts;
  }

  private boolean isCut(Ops tf, Solid solid) {
    return solid.isFree()
        || (solid.form() instanceof Body
            && !(solid.form().isFixed()
                && ThinWalls.leaks(tf, domain.geometry().cells(), solid.atRest(), true)));
  }

  /** One of its domains at the moment of {@link #domain} that is given. */
  Domain at(Domain part, Domain now) {
    return part.equals(domain) ? now : part.at(now.clock());
  }
}
