package io.solenoid.app.validate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class PeriodsTest {
  /** Steps that grow from 0 to 0.004, as adaptive ones may. */
  private static List<Chart.Point> sampled(DoubleUnaryOperator signal) {
    return Lists.of(2000, i -> new Chart.Point(1e-6 * i * i, signal.applyAsDouble(1e-6 * i * i)));
  }

  @Test
  void unevenStepsGiveTheFrequencyAndTheMeanOverWholePeriods() {
    Periods periods = Periods.of(sampled(t -> Math.sin(5 * t - 1)));
    assertThat(periods.count()).isEqualTo(3);
    assertThat(periods.frequency()).isCloseTo(5 / (2 * Math.PI), within(1e-5));
    // A value that holds for its step errs by half a step times its slope.
    assertThat(periods.mean(sampled(t -> 2 + Math.cos(5 * t)))).isCloseTo(2, within(0.002 * 5));
  }

  @Test
  void aSignalWithoutAWholePeriodHasNoFrequency() {
    assertThat(Periods.of(sampled(t -> t - 1)).frequency()).isZero();
  }
}
