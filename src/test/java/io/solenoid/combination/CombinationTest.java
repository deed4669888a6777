package io.solenoid.combination;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.combination.Combination.Precision;
import io.solenoid.combination.Combination.Scheme;
import io.solenoid.combination.Combination.Steps;
import io.solenoid.combination.CombinedRun.Flow;
import io.solenoid.grid.FieldArray;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Features together. Every pair of levels is in some scene, and in the long tests every triple. A
 * scene is refused by name, or passes checks that hold for any flow. Differences in dt and in the
 * inputs are taken from its {@link Combination#reference}, with which it must agree.
 */
class CombinationTest {
  private static final long SEED = Long.getLong("combination.seed", 1);

  /** An eighth of a period of what varies in time, in which the fluid crosses about one cell. */
  private static final double DURATION = 0.12;

  static List<Combination> pairs() {
    return CoveringArray.of(2, SEED);
  }

  static List<Combination> triples() {
    return CoveringArray.of(3, SEED);
  }

  static List<Combination.Refusal> refusals() {
    return Combination.REFUSALS;
  }

  @Test
  void theScenesHoldEveryPair() {
    List<Combination> scenes = pairs();
    assertThat(CoveringArray.allowed(2))
        .hasSizeGreaterThan(1000)
        .allMatch(pair -> scenes.stream().anyMatch(scene -> scene.levels().containsAll(pair)));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void whatDoesNotGoTogetherIsRefusedByName(Combination.Refusal refusal) {
    assertThatThrownBy(
            () -> {
              try (CombinedRun<TFloat64> run = new CombinedRun<>(refusal.scene(), TFloat64.class)) {
                run.steps(run.atRest(), 0.01, 1);
              }
            })
        .hasMessageContaining(refusal.name());
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void everyPairIsRight(Combination scene) {
    Class<? extends TFloating> type =
        scene.has(Precision.FLOAT32) ? TFloat32.class : TFloat64.class;
    double rounding = type == TFloat32.class ? 1e-4 : 1e-9;
    try (CombinedRun<TFloat64> exact = new CombinedRun<>(scene.reference(), TFloat64.class);
        CombinedRun<?> own = new CombinedRun<>(scene, type)) {
      SoftAssertions.assertSoftly(
          softly -> {
            softly.check(() -> staysAtRest(scene, own, rounding));
            exact.setDrive(1);
            own.setDrive(1);
            // Short steps first make the start fit the boundaries.
            Flow start = exact.steps(exact.stirred(), 0.02, 3);
            Flow fine = exact.steps(start, DURATION, 16);
            softly.check(() -> hasItsOrder(scene, exact, start, fine));
            softly.check(() -> keepsAUniformScalar(scene, own, exact, start, rounding));
            softly.check(() -> agreesWithShortSteps(scene, own, exact, start));
            softly.check(() -> hasTheGradientOfDifferences(own, exact, exact.roughened(fine)));
          });
    }
  }

  @Tag("long")
  @ParameterizedTest
  @MethodSource("triples")
  void everyTripleIsRight(Combination scene) {
    everyPairIsRight(scene);
  }

  /** The forces alone would give it a speed of about 0.5. */
  private static void staysAtRest(Combination scene, CombinedRun<?> run, double rounding) {
    if (!scene.canRest()) {
      return;
    }
    Flow end = run.steps(run.atRest(), 0.08, 2);
    assertThat(
            peak(end.values(scene.has(Scheme.LIQUID) ? run.carriedNames() : run.velocityNames())))
        .as("the speed under forces that are gradients")
        .isLessThan(rounding);
  }

  /**
   * With an error of C dt^p, each halving of dt changes the result 2^p times less. That is measured
   * over two halvings, since a limiter's kinks make single ones irregular. The bound is that of
   * half an order less.
   */
  private static void hasItsOrder(Combination scene, CombinedRun<?> run, Flow start, Flow fine) {
    if (scene.hasOrder()) {
      Flow middle = run.steps(start, DURATION, 8);
      double ratio =
          Math.sqrt(
              run.distance(run.steps(start, DURATION, 4), middle)
                  / run.distance(fine, run.steps(start, DURATION, 32)));
      assertThat(Math.log(ratio) / Math.log(2))
          .as("the order in time")
          .isGreaterThan(scene.order() - 0.5);
    }
  }

  /** Its step is also that of the reference, but for rounding and the solver's tolerance. */
  private static void keepsAUniformScalar(
      Combination scene, CombinedRun<?> own, CombinedRun<?> exact, Flow start, double rounding) {
    Flow end = own.steps(start, 0.03, 1);
    // A free body's corrections are solved to a power of the tolerance.
    assertThat(own.distance(end, exact.steps(start, 0.03, 1)))
        .as("the distance from the reference")
        .isLessThan(scene.hasFreeBody() ? Math.sqrt(rounding) : rounding);
    if (!scene.has(Scheme.LIQUID)) {
      double[] salt = end.values(List.of("salt"));
      double[] solid = exact.solid(end).toDoubles();
      assertThat(
              peak(
                  IntStream.range(0, salt.length)
                      .filter(i -> solid[i] == 0)
                      .mapToDouble(i -> salt[i] - CombinedScene.SALT)
                      .toArray()))
          .as("the change of a uniform scalar")
          .isLessThan(rounding);
    }
  }

  /**
   * At a CFL number of 0.5 a step takes at most a quarter of a radian of what varies, in time or
   * along a path. That leaves half of it as the relative error at first order, and half its square
   * at second.
   */
  private static void agreesWithShortSteps(
      Combination scene, CombinedRun<?> own, CombinedRun<?> exact, Flow start) {
    if (scene.has(Steps.CFL)) {
      double distance =
          own.distance(own.adaptively(start, DURATION, 0.5), exact.steps(start, DURATION, 48));
      assertThat(distance)
          .as("the distance of adaptive steps from short ones")
          .isLessThan(Math.pow(0.25, scene.order()) / 2);
    }
  }

  /** To the drive, the viscosity and the fields, in one random direction. */
  private static <T extends TFloating> void hasTheGradientOfDifferences(
      CombinedRun<T> own, CombinedRun<TFloat64> exact, Flow at) {

    own.feed(at, 0.03);
    exact.feed(at, 0.03);
    List<FieldArray> gradients = own.lab.run(own.lab.gradients(own.loss(), own.variables()));
    List<Operand<TFloat64>> inputs = exact.variables();
    List<FieldArray> values = inputs.stream().map(exact.lab::valueOf).toList();
    List<double[]> direction =
        values.stream().map(value -> exact.lab.noise(-1, 1, value.shape()).toDoubles()).toList();
    double[] parts =
        IntStream.range(0, inputs.size())
            .boxed()
            .flatMapToDouble(
                k -> {
                  double[] gradient = gradients.get(k).toDoubles();
                  return IntStream.range(0, gradient.length)
                      .mapToDouble(i -> gradient[i] * direction.get(k)[i]);
                })
            .toArray();
    Operand<TFloat64> loss = exact.loss();
    DoubleUnaryOperator moved =
        h -> {
          for (int k = 0; k < inputs.size(); k++) {
            double[] shifted = values.get(k).toDoubles();
            double[] way = direction.get(k);
            Arrays.setAll(shifted, i -> shifted[i] + h * way[i]);
            exact.lab.set(inputs.get(k), FieldArray.of(shifted, values.get(k).shape()));
          }
          return exact.lab.run(loss).get();
        };
    double slope = Arrays.stream(parts).sum();
    double allowed = (own.lab.type == TFloat64.class ? 1e-5 : 1e-2) * CombinedRun.norm(parts);
    // A long difference may cross a kink, and a short one drowns in the solver's tolerance.
    double error =
        DoubleStream.of(1e-6, 1e-7, 1e-5, 1e-8)
            .map(
                h -> Math.abs((moved.applyAsDouble(h) - moved.applyAsDouble(-h)) / (2 * h) - slope))
            .filter(each -> each < allowed)
            .findFirst()
            .orElse(Double.POSITIVE_INFINITY);
    assertThat(error).as("the gradient's distance from central differences").isFinite();
  }

  private static double peak(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElseThrow();
  }
}
