package io.solenoid.liquid;

import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Period;
import io.solenoid.physics.internal.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * What the terms of a liquid ask of dt. The particles carry its momentum, and gravity acts on them.
 */
record LiquidTerms(Material material, List<LiquidSource> sources) implements EquationTerm {
  /**
   * A share of the free-fall time over the CFL distance, which keeps the shortest gravity waves
   * stable.
   */
  private static final double FALLING = 0.35;

  @Override
  public List<Expr> accurateSteps(StepStage stage, Expr cfl) {
    Instant now = stage.now();
    FieldFactory factory = now.factory();
    Expr spacing = now.cells().spacing(now.tf()).cast(factory.type()).reshape(1, -1, 1);
    UnaryOperator<Expr> courantRate =
        rows -> rows.abs().reduce("Max", 1).max(factory.number(0)).over(spacing).reduce("Max", 2);
    Expr cells = cfl.reshape(-1, 1, 1);
    Expr fastest =
        Inlet.all(factory, stage.at().domain()).stream()
            .map(Inlet::courantRate)
            .reduce(
                courantRate.apply(Particles.from(now.tf(), stage.at().state()).velocities),
                Expr::max);
    Expr gravity = courantRate.apply(material.gravity().quantity().at(now.clock()).rows(factory));
    return List.of(cells.over(fastest), cells.over(gravity).sqrt().times(FALLING));
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return Signal.of(material.viscosity());
  }

  @Override
  public List<Period> periods() {
    return sources.stream().flatMap(source -> Stream.ofNullable(source.period())).toList();
  }
}
