package io.solenoid.combination;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One level of each factor of the combination test. */
record Combination(List<Enum<?>> levels) {
  enum Scheme {
    SEMI_LAGRANGIAN,
    MACCORMACK,
    CENTRAL,
    QUICK,
    VAN_LEER,
    LIQUID
  }

  enum Dimension {
    TWO,
    THREE
  }

  enum Precision {
    FLOAT64,
    FLOAT32
  }

  enum Sides {
    WALLS,
    SLIP,
    PERIODIC,
    CHANNEL
  }

  enum Solid {
    NONE,
    FIXED,
    MOVING,
    FREE,
    HINGED,
    DEFORMING,
    SWIMMING
  }

  enum Jets {
    NONE,
    PAIR
  }

  enum Viscosity {
    NONE,
    UNIFORM,
    FIELD,
    LES
  }

  enum Stiffness {
    USUAL,
    IMPLICIT
  }

  enum Drag {
    NONE,
    UNIFORM,
    POROUS
  }

  enum Force {
    NONE,
    IN_TIME,
    CONTROL
  }

  enum Buoyant {
    NONE,
    HEATED
  }

  enum Sources {
    NONE,
    RATES,
    HELD_SCALAR,
    HELD_VELOCITY
  }

  enum OwnTerm {
    NONE,
    GIVEN
  }

  enum Steps {
    FIXED,
    CFL
  }

  enum Solver {
    AUTO,
    MULTIGRID,
    GRAPH,
    ICCG,
    DIRECT,
    CUDA
  }

  enum Ops {
    NATIVE,
    STOCK
  }

  /**
   * A new feature joins here, and in {@link CombinedScene}. Each factor's first level goes with all
   * others.
   */
  static final List<List<Enum<?>>> FACTORS =
      Stream.<Enum<?>[]>of(
              Scheme.values(),
              Dimension.values(),
              Precision.values(),
              Sides.values(),
              Solid.values(),
              Jets.values(),
              Viscosity.values(),
              Stiffness.values(),
              Drag.values(),
              Force.values(),
              Buoyant.values(),
              Sources.values(),
              OwnTerm.values(),
              Steps.values(),
              Solver.values(),
              Ops.values())
          .map(List::of)
          .toList();

  /**
   * The factors whose later levels are slow to test. Where nothing is gained, a scene takes their
   * first.
   */
  static final Set<Class<?>> COSTLY = Set.of(Dimension.class, Steps.class, Solver.class, Ops.class);

  /** Two levels that do not go together, and what the refusal must name. */
  record Refusal(Enum<?> first, Enum<?> second, String name) {
    Combination scene() {
      return new Combination(
          FACTORS.stream()
              .<Enum<?>>map(
                  all -> all.contains(first) ? first : all.contains(second) ? second : all.get(0))
              .toList());
    }
  }

  static final List<Refusal> REFUSALS =
      List.of(
          new Refusal(Scheme.LIQUID, Jets.PAIR, "jets"),
          new Refusal(Scheme.LIQUID, Viscosity.FIELD, "viscosity"),
          new Refusal(Scheme.LIQUID, Viscosity.LES, "turbulence"),
          new Refusal(Scheme.LIQUID, Stiffness.IMPLICIT, "diffusion"),
          new Refusal(Scheme.LIQUID, Drag.UNIFORM, "damping"),
          new Refusal(Scheme.LIQUID, Drag.POROUS, "damping"),
          new Refusal(Scheme.LIQUID, Buoyant.HEATED, "buoyancy"),
          new Refusal(Scheme.LIQUID, Sources.RATES, "add"),
          new Refusal(Scheme.LIQUID, Sources.HELD_SCALAR, "density"),
          new Refusal(Scheme.LIQUID, Solver.DIRECT, "direct"),
          new Refusal(Solver.DIRECT, Solid.FIXED, "direct"),
          new Refusal(Solver.DIRECT, Solid.MOVING, "direct"),
          new Refusal(Solver.DIRECT, Solid.FREE, "direct"),
          new Refusal(Solver.DIRECT, Solid.HINGED, "direct"),
          new Refusal(Solver.DIRECT, Solid.DEFORMING, "direct"),
          new Refusal(Solver.DIRECT, Solid.SWIMMING, "direct"),
          new Refusal(Solver.DIRECT, Jets.PAIR, "direct"),
          new Refusal(Scheme.LIQUID, Solid.DEFORMING, "deform"),
          new Refusal(Scheme.LIQUID, Solid.SWIMMING, "deform"),
          new Refusal(Solid.DEFORMING, Jets.PAIR, "jets"),
          new Refusal(Solid.SWIMMING, Jets.PAIR, "jets"));

  /**
   * Whether some levels can be in one scene. A liquid has no method that takes a user's term, and
   * JCuda runs on x86-64 alone.
   */
  static boolean allows(Collection<Enum<?>> levels) {
    return !levels.containsAll(List.of(Scheme.LIQUID, OwnTerm.GIVEN))
        && (!levels.contains(Solver.CUDA) || System.getProperty("os.arch").equals("amd64"))
        && REFUSALS.stream()
            .noneMatch(each -> levels.contains(each.first) && levels.contains(each.second));
  }

  boolean has(Enum<?> level) {
    return levels.contains(level);
  }

  <E extends Enum<E>> E level(Class<E> factor) {
    return levels.stream().filter(factor::isInstance).map(factor::cast).findFirst().orElseThrow();
  }

  /** The same flow, computed the most exactly and the fastest. */
  Combination reference() {
    return new Combination(
        levels.stream()
            .<Enum<?>>map(
                level ->
                    level instanceof Precision
                        ? Precision.FLOAT64
                        : level instanceof Solver
                            ? Solver.AUTO
                            : level instanceof Ops ? Ops.NATIVE : level)
            .toList());
  }

  /** Roughly how long it takes to test. */
  double cost() {
    return has(Ops.STOCK)
        ? (has(Steps.CFL) ? 4 : 3) * (isSplit() ? 1 : 2) * (has(Dimension.THREE) ? 1.5 : 1)
        : 1;
  }

  boolean hasFreeBody() {
    return has(Solid.FREE) || has(Solid.HINGED) || has(Solid.SWIMMING);
  }

  /** Jets bring an obstacle of their own. */
  boolean hasObstacle() {
    return !has(Solid.NONE) || has(Jets.PAIR);
  }

  private boolean isSplit() {
    return has(Scheme.SEMI_LAGRANGIAN) || has(Scheme.MACCORMACK) || has(Scheme.LIQUID);
  }

  /** The order in time that docs/methods.md gives. */
  int order() {
    return isSplit() || !(has(Solid.NONE) || has(Solid.FIXED)) || has(Sources.HELD_VELOCITY)
        ? 1
        : 2;
  }

  /**
   * It gives none for free bodies, where whole cells jump, or where a source holds the velocity.
   */
  boolean hasOrder() {
    return !hasFreeBody()
        && !(has(Solid.MOVING) && isSplit() && !(has(Scheme.LIQUID) && has(Viscosity.NONE)))
        && !has(Sources.HELD_VELOCITY);
  }

  /**
   * A liquid's source has no state of rest: it must have a velocity, and its particles are
   * scattered. Nor has a pendulum there an exact one, since the grid finds its centre of buoyancy
   * only to second order.
   */
  boolean canRest() {
    return !(has(Scheme.LIQUID) && (has(Sources.HELD_VELOCITY) || has(Solid.HINGED)));
  }

  @Override
  public String toString() {
    return levels.stream()
        .filter(level -> !level.name().equals("NONE"))
        .map(
            level ->
                (level.getDeclaringClass().getSimpleName() + "=" + level).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(" "));
  }
}
