package io.solenoid.smoke.internal;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Advection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The scalars in the cells that moving obstacles cover and uncover in one step. Transport would
 * smear the jump at such a surface, and so soak the obstacle. So the fluid's values are continued
 * into it before the step, and taken out again after it.
 */
final class SweptCells {
  /** The stencils' reach. Deeper cells take a mean. */
  private static final int LAYERS = 2;

  private final FieldFactory factory;
  private final Scheme scheme;
  private final Geometry before;
  private final Lattice cells;

  /** The cells of the obstacles that stay in place, which transport itself respects. */
  private final Expr standing;

  private final State given;
  private final Map<String, Continued> continued = new LinkedHashMap<>();

  /**
   * A field with values inside the obstacles.
   *
   * @param deep the value of their deep cells
   */
  private record Continued(Expr field, Expr deep) {}

  SweptCells(FieldFactory factory, Equations equations, Snapshot start) {
    this.factory = factory;
    scheme = equations.scheme();
    before = start.domain().geometry();
    cells = before.cells();
    standing = equations.standing().masks().solid(factory.tf());
    given = start.state();
    for (String scalar : given.scalars()) {
      // The finite-volume schemes diffuse as they advect, so a held value must stay in its cells.
      if (!scheme.advection().isFiniteVolume()) {
        continued.put(scalar, continued(read(given, scalar), moving(before)));
      } else if (isInsulated(scalar)) {
        continued.put(scalar, continued(read(given, scalar), insulating(before, scalar)));
      }
    }
  }

  private boolean isInsulated(String scalar) {
    return before.solids().stream()
        .anyMatch(
            solid -> solid.changesWithTime() && !solid.surface().scalars().containsKey(scalar));
  }

  /**
   * The state that the step starts from. Whole cells have no pressure, so that is continued too.
   */
  State filled() {
    State state = given;
    for (Map.Entry<String, Continued> each : continued.entrySet()) {
      state = state.withField(each.getKey(), List.of(each.getValue().field));
    }
    return scheme.isImmersed()
        ? state
        : state.withField(
            Field.PRESSURE, List.of(continued(read(given, Field.PRESSURE), moving(before)).field));
  }

  /**
   * The step's result, with the obstacles empty again. Under the finite-volume schemes they keep
   * the mean of what they held, as a fixed one does.
   */
  State emptied(Snapshot end, Expr dt) {
    State state = end.state();
    Geometry after = end.domain().geometry();
    for (Map.Entry<String, Continued> each : continued.entrySet()) {
      String scalar = each.getKey();
      if (!isInsulated(scalar)) {
        continue;
      }
      Expr was = insulating(before, scalar);
      Expr is = insulating(after, scalar);
      Expr field = Fusion.stored(read(state, scalar));
      boolean keeps = scheme.advection().isFiniteVolume();
      Expr inside = keeps ? mean(read(given, scalar), was) : factory.number(0);
      if (scheme.advection() != Advection.SEMI_LAGRANGIAN) {
        Expr fluid = after.masks().solid(factory.tf()).not();
        Expr low = fluid.select(field, factory.number(Float.MAX_VALUE)).reduce("Min", cells.dims());
        Expr high =
            fluid.select(field, factory.number(-Float.MAX_VALUE)).reduce("Max", cells.dims());
        // The number of fluid cells varies, so only the excess over some value can be conserved.
        // One in the fluid's range keeps a uniform field uniform.
        Expr zero =
            (keeps
                    ? inside
                    : after.sides().ambient().getOrDefault(scalar, Quantity.ZERO).number(factory))
                .min(high)
                .max(low);
        Expr gained = keeps ? each.getValue().deep : mean(each.getValue().field, standing.not());
        Expr lost =
            sum(field
                    .minus(zero)
                    .onlyWhere(is)
                    .minus(each.getValue().field.minus(zero).onlyWhere(was)))
                .minus(gained.minus(zero).times(displaced(end, fluid)).times(dt));
        field = plus(field, fluid, low, high, lost);
      }
      state = state.withField(scalar, List.of(is.select(inside, field)));
    }
    return state;
  }

  /**
   * Adds an amount to the fluid, where it is far from both of its bounds. That neither makes a new
   * extreme nor smooths a front.
   */
  private Expr plus(Expr field, Expr fluid, Expr low, Expr high, Expr amount) {
    Expr range = high.minus(low);
    Expr varies = range.above(factory.number(1e-30));
    Expr room =
        field
            .minus(low)
            .times(high.minus(field).over(varies.select(range, factory.number(1))))
            .onlyWhere(fluid.and(varies));
    Expr capacity = sum(room);
    Expr usable = capacity.above(factory.number(1e-30));
    return field.plus(
        room.times(
            amount
                .min(capacity)
                .max(capacity.negated())
                .over(usable.select(capacity, factory.number(1)))));
  }

  /**
   * The cells of fluid that leave the domain in a unit of time, as when a piston enters it. The
   * obstacles gain that volume.
   */
  private Expr displaced(Snapshot end, Expr fluid) {
    Expr outflow = factory.number(0);
    for (int a = 0; a < cells.dims(); a++) {
      if (!cells.isPeriodic(a)) {
        Expr across = Expr.of(factory.tf(), end.state().velocity().get(a));
        Expr net =
            across
                .last(a)
                .onlyWhere(fluid.last(a))
                .minus(across.first(a).onlyWhere(fluid.first(a)));
        outflow = outflow.plus(sum(cells.metric().timesAreaOverVolume(net, a)));
      }
    }
    return outflow;
  }

  /** With the mean of its known neighbours in each unknown cell. */
  private Continued continued(Expr old, Expr unknown) {
    // Only these cells reach an unknown one, so a fused op skips all others.
    Expr near = Fusion.stored(count(unknown).above(factory.number(0)));
    Expr known = near.and(unknown.not()).and(standing.not());
    // MacCormack's mass fixer takes any volume that an obstacle gains to have the fluid's mean.
    Expr deep =
        mean(old, scheme.advection() == Advection.MACCORMACK ? unknown.or(standing).not() : known);
    Expr field = unknown.select(deep, old);
    for (int layer = 0; layer < LAYERS; layer++) {
      Expr count = count(known);
      // From the mean, so that a uniform field stays uniform.
      Expr sum = Stencils.neighbourSum(cells, field.minus(deep).onlyWhere(known));
      field =
          unknown.and(known.not()).select(deep.plus(sum.over(count.max(factory.number(1)))), field);
      known = count.above(factory.number(0)).and(unknown).or(known);
    }
    return new Continued(Fusion.stored(field), deep);
  }

  private Expr moving(Geometry geometry) {
    return geometry.masks().solid(factory.tf()).and(standing.not());
  }

  /** The cells of the moving obstacles that do not hold this scalar at a value. */
  private Expr insulating(Geometry geometry, String scalar) {
    return geometry.immersed().fixes(scalar)
        ? moving(geometry).and(geometry.immersed().fixing(factory, scalar, Lattice.CENTRED).is(0))
        : moving(geometry);
  }

  private Expr read(State state, String name) {
    return Expr.of(factory.tf(), state.get(name));
  }

  private Expr count(Expr chosen) {
    return Stencils.neighbourSum(cells, chosen.cast(factory.type()).discreteChoice());
  }

  private Expr mean(Expr field, Expr chosen) {
    return sum(field.onlyWhere(chosen))
        .over(sum(chosen.cast(factory.type()).discreteChoice()).max(factory.number(1)));
  }

  private Expr sum(Expr field) {
    return field.reduce("Sum", 1).reduce("Sum", factory.dims());
  }
}
