package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Period;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * Chooses dt for a CFL number, from what the terms ask of it. Where anything varies in time it also
 * looks ahead, since a fluid at rest tells nothing of what is about to move it.
 *
 * @param present an instant at the state that is to be stepped
 * @param order of the step, in time
 * @param forecast the fluid at a later snapshot's time, as far as that is known without a step
 */
public record TimeStep(
    StepStage present, List<EquationTerm> terms, int order, UnaryOperator<Snapshot> forecast) {
  /** The share of the longest stable step that it takes. */
  private static final double SAFETY = 0.95;

  /**
   * At a CFL number of 1, the share of its range by which a signal may change in a step of first
   * order, and of second.
   */
  private static final double FIRST_ORDER_RESOLUTION = 0.05;

  private static final double SECOND_ORDER_RESOLUTION = 0.15;

  /** Where in a step it samples the signals. No period of a sine fits them all. */
  private static final List<Double> SAMPLES = List.of(0.0, 0.002, 0.02, 0.146, 0.382, 0.691, 1.0);

  /** The shares of the time so far at which it samples them too, to learn their range. */
  private static final List<Double> PAST_SAMPLES =
      List.of(0.146, 0.309, 0.472, 0.618, 0.764, 0.909);

  /** Where in a step it asks the terms again. */
  private static final List<Double> PROBES = List.of(0.45, 0.99);

  /** The same dt, in a run that fails if a term is unstable with it. */
  public static Expr checked(StepStage present, List<EquationTerm> terms, Expr dt) {
    return StabilityLimit.checked(present.now(), stability(present, terms), dt);
  }

  private static List<StabilityLimit> stability(StepStage now, List<EquationTerm> terms) {
    return terms.stream().flatMap(term -> term.stability(now).stream()).toList();
  }

  /**
   * The longest step, {@code [batch]}. It has no gradient.
   *
   * @param most the caller's own limit, which is as far as it looks; or null
   * @param drifts whether the forecast may change the limits even if nothing varies in time
   */
  public Expr longest(Value cflNumber, @Nullable Value most, boolean drifts) {
    FieldFactory factory = present.factory();
    Expr cfl = cflNumber.quantity().requireNumber("cfl").number(factory);
    Expr dt = allowedAt(present.at(), cfl);
    List<Signal> signals = terms.stream().flatMap(term -> term.signals(present).stream()).toList();
    List<Period> periods = terms.stream().flatMap(term -> term.periods().stream()).toList();
    if (drifts || !signals.isEmpty() || !periods.isEmpty()) {
      // Without a limit, a fluid that is nearly at rest would have it look arbitrarily far.
      Expr age = now().abs().cast(factory.type()).max(factory.number(1));
      Expr reach =
          most != null
              ? most.quantity().number(factory)
              : dt.atMost(age.times(100)).select(dt, age);
      dt =
          probed(
              resolving(signals, untilSwitch(periods, dt.min(reach)), reach, cfl),
              cfl,
              signals.isEmpty() && periods.isEmpty());
    }
    return dt.reshape(-1).diagnostic();
  }

  private Expr now() {
    return present.time(present.at());
  }

  private StepStage instant(Snapshot snapshot) {
    return StepStage.instant(present.tf(), present.row().tableau(), snapshot);
  }

  private Snapshot after(Expr elapsed) {
    return present.at().after(elapsed.cast(DataType.DT_DOUBLE).diagnostic());
  }

  private Expr allowedAt(Snapshot when, Expr cfl) {
    StepStage stage = instant(forecast.apply(when));
    List<Expr> steps = new ArrayList<>();
    terms.forEach(term -> steps.addAll(term.accurateSteps(stage, cfl)));
    List<StabilityLimit> limits = stability(stage, terms);
    if (!limits.isEmpty()) {
      steps.add(StabilityLimit.largestDt(limits).times(SAFETY));
    }
    return steps.stream()
        .map(step -> stage.factory().uniform(step.cast(cfl.type())))
        .reduce(Expr::min)
        .orElseThrow();
  }

  /** A step ends where a source starts or stops. */
  private Expr untilSwitch(List<Period> periods, Expr longest) {
    Expr dt = longest;
    for (Quantity edge :
        periods.stream().flatMap(period -> Stream.of(period.from(), period.until())).toList()) {
      Expr left = edge.number(present.factory().precise()).minus(now());
      dt = left.above(now().abs().times(1e-6)).select(dt.min(left.cast(dt.type())), dt);
    }
    return dt;
  }

  /**
   * The step within which no signal changes by more than a share of its range, however small that
   * is.
   */
  private Expr resolving(List<Signal> signals, Expr longest, Expr reach, Expr cfl) {
    if (signals.isEmpty()) {
      return longest;
    }
    List<StepStage> near =
        SAMPLES.stream()
            .map(share -> share == 0 ? present : instant(after(longest.times(share))))
            .toList();
    Expr ahead = now().abs().max(reach.cast(DataType.DT_DOUBLE).times(4)).times(0.618);
    List<StepStage> far =
        Stream.concat(Stream.of(ahead), PAST_SAMPLES.stream().map(share -> now().times(share - 1)))
            .map(elapsed -> instant(after(elapsed)))
            .toList();
    Expr resolution = cfl.times(order == 1 ? FIRST_ORDER_RESOLUTION : SECOND_ORDER_RESOLUTION);
    Expr share = longest.number(1);
    for (Signal signal : signals) {
      List<Expr> values = near.stream().map(signal::at).toList();
      Expr first = values.get(0);
      // A change in the last digits is rounding, and no variation.
      Expr range =
          Stream.concat(values.stream().skip(1), far.stream().map(signal::at))
              .map(value -> largest(value.minus(first)))
              .reduce(
                  largest(first).times(first.type() == DataType.DT_FLOAT ? 1e-3 : 1e-9).plus(1e-30),
                  Expr::max);
      Expr before = null;
      for (int i = 1; i < values.size(); i++) {
        Expr slope =
            values.get(i).minus(values.get(i - 1)).times(1 / (SAMPLES.get(i) - SAMPLES.get(i - 1)));
        Expr rate = largest(slope).over(range);
        if (before != null) {
          // At an extreme, and in a tail, only the curvature tells how fast it varies.
          rate =
              rate.max(
                  largest(slope.minus(before))
                      .over(range)
                      .times(2 / (SAMPLES.get(i) - SAMPLES.get(i - 2)))
                      .sqrt());
        }
        share =
            share.min(
                resolution
                    .over(rate.cast(share.type()))
                    .max(share.number(SAMPLES.get(Math.max(1, i - 1)))));
        before = slope;
      }
    }
    return longest.times(share);
  }

  /** A formula may have no value at a time that the run never reaches. */
  private Expr largest(Expr values) {
    Expr finite =
        values.abs().onlyWhere(values.isFinite()).plus(present.factory().uniform(values.number(0)));
    return finite.reduce("Max", present.factory().dims());
  }

  /**
   * The step that the terms allow throughout. It may always reach the last probe that they allow it
   * to.
   */
  private Expr probed(Expr longest, Expr cfl, boolean steady) {
    Expr dt = longest;
    double reached = 0;
    for (double share : steady ? PROBES.subList(1, 2) : PROBES) {
      dt = dt.min(allowedAt(after(longest.times(share)), cfl).max(longest.times(reached)));
      reached = share;
    }
    return dt;
  }
}
