package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.internal.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the sides and the obstacles ask of dt, in either fluid.
 *
 * @param gravity which acts on the free bodies
 */
public record DomainMotion(Value gravity) implements EquationTerm {
  @Override
  public List<Expr> accurateSteps(StepStage stage, Expr cfl) {
    Instant now = stage.now();
    List<Expr> steps = new ArrayList<>();
    // A fluid at rest does not show yet how fast an obstacle or a jet will push it.
    if (now.geometry().solids().stream()
        .anyMatch(
            solid -> !solid.isFree() && IntStream.range(0, now.dims()).anyMatch(solid::drives))) {
      steps.add(cfl.over(now.courantRate(now.masks().imposed(now.factory()))));
    }
    ImmersedBoundary obstacles = now.geometry().immersed();
    if (obstacles.deforms()) {
      steps.add(
          cfl.over(
              now.courantRate(
                  Lists.of(
                      now.dims(),
                      a ->
                          obstacles
                              .velocity(now.factory(), a)
                              .onlyWhere(
                                  obstacles
                                      .aperture(now.factory(), a)
                                      .below(now.factory().number(1)))))));
    }
    if (now.geometry().hasFreeBodies()) {
      steps.add(BodyFields.longestStep(now, stage.at().state(), gravity.quantity(), cfl));
    }
    return steps;
  }

  @Override
  public List<Signal> signals(StepStage stage) {
    Instant now = stage.now();
    List<Signal> signals = new ArrayList<>(Signal.of(gravity.quantity()));
    for (SideCondition side : now.sides().all().toList()) {
      Stream.concat(side.velocities(), side.scalars().map(Map.Entry::getValue))
          .forEach(
              value ->
                  signals.addAll(Signal.of(value, component -> now.cells().placesOn(side.side()))));
    }
    for (Solid solid : now.geometry().solids()) {
      solid
          .quantities()
          .forEach(value -> signals.addAll(Signal.of(value, component -> now.cells().places())));
    }
    if (now.geometry().solids().stream()
        .anyMatch(solid -> !solid.motion().acceleration().isZero())) {
      signals.add(later -> later.time(later.at()));
    }
    return signals;
  }
}
