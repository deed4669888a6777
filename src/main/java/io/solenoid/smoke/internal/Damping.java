package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.proto.DataType;

/**
 * Linear drag, {@code du/dt = -a u}, by exponential time differencing (Cox and Matthews 2002). With
 * {@code z = a dt}, a stage gives {@code exp(-z) u + phi_1(z) dt N} for the other terms N, the
 * pressure among them. So a decay is exact, a balance does not depend on dt, and the velocity never
 * changes its sign.
 *
 * <p>The last Runge-Kutta stage also knows N in the first, and takes it as linear in time. A
 * strongly damped flow then follows its force without lag.
 */
record Damping(Quantity rate) implements EquationTerm.Stiff {
  /** Below this z the closed forms cancel, and a series of so many terms is exact in float64. */
  private static final double SMALL = 0.25;

  private static final int TERMS = 11;

  static List<Damping> of(Quantity rate) {
    return rate.isZero() ? List.of() : List.of(new Damping(rate));
  }

  /** {@code phi_1 = (1 - exp(-z)) / z} and {@code phi_2 = (1 - phi_1) / z}. */
  private record Weights(Expr first, Expr second) {
    static Weights of(Expr z) {
      Expr small = z.abs().below(z.number(SMALL));
      Expr near = z.onlyWhere(small);
      Expr series = z.number(1);
      for (int k = TERMS + 1; k > 2; k--) {
        series = series.times(near).times(-1.0 / k).plus(1);
      }
      Expr far = small.select(z.number(1), z);
      Expr first = far.negated().apply("Exp").negated().plus(1).over(far);
      return new Weights(
          small.select(series.times(near).times(-0.5).plus(1), first),
          small.select(series.times(0.5), first.negated().plus(1).over(far)));
    }
  }

  /** On the faces across each axis. */
  List<Expr> rates(Instant now) {
    return Lists.of(now.dims(), a -> now.number(rate, now.cells().faces(a)));
  }

  @Override
  public Implicit implicit(StepStage stage, List<Expr> transported) {
    // Under splitting, what decays is the velocity that the fluid has brought along its path.
    List<Expr> start = stage.row().isSplit() ? transported : stage.velocity(stage.start());
    StepStage.First first = stage.first();
    List<Expr> known = new ArrayList<>();
    List<Expr> drag = new ArrayList<>();
    List<Expr> rates = rates(stage.now());
    for (int a = 0; a < rates.size(); a++) {
      Expr z = rates.get(a).times(stage.length());
      Weights phi = Weights.of(z);
      Expr mobility = first == null ? phi.first : phi.second.times(2);
      drag.add(mobility.reciprocal().plus(-1));
      known.add(start.get(a).times(drag.get(a).minus(z)));
      if (first != null) {
        double fraction = stage.row().tableau().rows().get(0).fraction();
        Expr weight =
            phi.first
                .over(mobility)
                .plus(-1)
                .over(Weights.of(z.times(fraction)).first.times(fraction));
        known.set(
            a,
            known
                .get(a)
                .plus(stage.velocity(first.projected()).get(a).minus(start.get(a)).times(weight)));
      }
    }
    return Implicit.ofDrag(known, drag);
  }

  /**
   * A flow that is forced through a strong damping has a large pressure, whose rounding then moves
   * the undamped fluid by {@code epsilon p dt / h}. That must stay below a hundredth of the speed.
   * It cannot happen until {@code a dt} is large, or to a fluid at rest.
   */
  @Override
  public List<StabilityLimit> stability(StepStage stage) {
    Instant now = stage.now();
    if (!rate.variesInSpace() || now.factory().type() != DataType.DT_FLOAT) {
      return List.of();
    }
    Function<Expr, Expr> largest = field -> field.diagnostic().abs().reduce("Max", now.dims());
    double spacing = now.cells().shortestSpacing();
    Expr pressure = largest.apply(Expr.of(now.tf(), stage.at().state().pressure()));
    Expr speed =
        now.courantRate(stage.velocity(stage.at()))
            .times(spacing)
            .max(pressure.sqrt().times(1e-3))
            .plus(1e-30);
    return List.of(
        new StabilityLimit(
            "rounding of the pressure across the damping",
            "weaken the damping, or compute in float64",
            StabilityLimit.Mode.DECAY,
            pressure
                .over(speed)
                .times(100 * Math.ulp(1f) / spacing)
                .min(largest.apply(rates(now).get(0)).times(1e-3))));
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return Signal.of(rate, component -> now.now().cells().faces(0).places());
  }
}
