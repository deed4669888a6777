package io.solenoid.smoke.internal;

import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.FixMass;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.List;
import java.util.Map;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** Gives values to the whole cells that moving obstacles uncover in a step. */
final class UncoveredCells {
  /** A cell that is further than this from the fluid takes the fluid's mean. */
  private static final int LAYERS = 2;

  private final FieldFactory factory;
  private final Domain after;
  private final Lattice cells;
  private final Expr wasFluid;
  private final Expr isFluid;

  UncoveredCells(FieldFactory factory, Domain before, Domain after) {
    this.factory = factory;
    this.after = after;
    cells = after.geometry().cells();
    wasFluid = before.geometry().masks().solid(factory.tf()).not();
    isFluid = after.geometry().masks().solid(factory.tf()).not();
  }

  /**
   * The state with the mean of their fluid neighbours in those cells.
   *
   * @param conserve whether to keep each scalar's total, as measured from its {@link #background}
   */
  State fill(State state, boolean conserve) {
    Ops tf = factory.tf();
    State filled = state;
    for (String scalar : state.scalars()) {
      Expr old = Expr.of(tf, state.get(scalar));
      Expr mean = mean(old);
      Expr field = fill(old, mean);
      if (conserve) {
        Expr zero = background(scalar, wasFluid.select(old, mean));
        Expr surplus =
            sum(field.minus(zero).onlyWhere(isFluid).minus(old.minus(zero).onlyWhere(wasFluid)));
        field =
            new FixMass(
                    factory,
                    after.geometry().masks(),
                    GhostCells.of(factory, after.geometry().sides(), scalar),
                    List.of(),
                    field,
                    field,
                    Expr.all(tf, state.velocity().components()),
                    factory.number(0),
                    surplus)
                .build(after.implementation());
      }
      filled = filled.with(scalar, field.<TFloating>operand());
    }
    Expr pressure = Expr.of(tf, state.pressure());
    return filled.withFields(
        Map.of(Field.PRESSURE, fill(pressure, mean(pressure)).<TFloating>operand()));
  }

  /**
   * The value in the scalar's range that is nearest to the ambient one. The number of fluid cells
   * varies as an obstacle moves, so only the excess over some value can be conserved. This one
   * keeps a uniform field uniform.
   */
  private Expr background(String scalar, Expr values) {
    return after
        .geometry()
        .sides()
        .ambient()
        .getOrDefault(scalar, Quantity.ZERO)
        .number(factory)
        .min(values.reduce("Max", factory.dims()))
        .max(values.reduce("Min", factory.dims()));
  }

  private Expr fill(Expr old, Expr mean) {
    Expr field = wasFluid.select(old, mean);
    Expr known = wasFluid;
    // Only these cells reach an uncovered one, so a fused op skips all others.
    Expr uncovered = wasFluid.not().and(isFluid).cast(factory.type()).discreteChoice();
    Expr near = Fusion.stored(Stencils.neighbourSum(cells, uncovered).above(factory.number(0)));
    for (int layer = 0; layer < LAYERS; layer++) {
      Expr counted = known.and(near);
      Expr count = Stencils.neighbourSum(cells, counted.cast(factory.type()).discreteChoice());
      // From the mean, so that a uniform field stays exactly uniform.
      Expr sum = Stencils.neighbourSum(cells, field.minus(mean).onlyWhere(counted));
      field = known.select(field, mean.plus(sum.over(count.max(factory.number(1)))));
      known = count.above(factory.number(0)).and(isFluid).or(known);
    }
    return Fusion.stored(field.onlyWhere(isFluid));
  }

  private Expr mean(Expr field) {
    return sum(field.onlyWhere(wasFluid))
        .over(sum(wasFluid.cast(factory.type()).discreteChoice()).max(factory.number(1)));
  }

  private Expr sum(Expr field) {
    return field.reduce("Sum", 1).reduce("Sum", factory.dims());
  }
}
