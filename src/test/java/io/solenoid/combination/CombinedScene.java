package io.solenoid.combination;

import io.solenoid.combination.Combination.Buoyant;
import io.solenoid.combination.Combination.Dimension;
import io.solenoid.combination.Combination.Drag;
import io.solenoid.combination.Combination.Force;
import io.solenoid.combination.Combination.Jets;
import io.solenoid.combination.Combination.OwnTerm;
import io.solenoid.combination.Combination.Scheme;
import io.solenoid.combination.Combination.Sides;
import io.solenoid.combination.Combination.Solid;
import io.solenoid.combination.Combination.Solver;
import io.solenoid.combination.Combination.Sources;
import io.solenoid.combination.Combination.Stiffness;
import io.solenoid.combination.Combination.Viscosity;
import io.solenoid.geometry.Box;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Jet;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Formula;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.LiquidBuilder;
import io.solenoid.liquid.LiquidSource;
import io.solenoid.liquid.Transfer;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.DiffusionScheme;
import io.solenoid.physics.EddyViscosity;
import io.solenoid.physics.Source;
import io.solenoid.physics.Stage;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeBuilder;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * The fluid of a {@link Combination}. All that stirs it is in proportion to one operand, the drive.
 * At a drive of 0 only forces are left that are gradients. Speeds are about 1, and cells about 0.12
 * long.
 */
final class CombinedScene {
  /** The scalar that nothing feeds. */
  static final double SALT = 2;

  /** What varies in time does so at this angular frequency. */
  static final double OMEGA = 6;

  final Grid grid;
  private final Combination chosen;
  private final Ops tf;
  private final Value drive;
  private final Value viscosity;
  private final int dims;
  private final double tolerance;

  CombinedScene(Combination chosen, Ops tf, Value drive, Value viscosity, double tolerance) {
    this.chosen = chosen;
    this.tf = tf;
    this.drive = drive;
    this.viscosity = viscosity;
    this.tolerance = tolerance;
    dims = chosen.has(Dimension.TWO) ? 2 : 3;
    grid =
        dims == 2
            ? Grid.of(16, 14).withSize(2, 1.61)
            : Grid.of(13, 12, 11).withSize(1.625, 1.38, 1.32);
  }

  Fluid fluid() {
    return chosen.has(Scheme.LIQUID) ? liquid().fluid() : smoke().fluid();
  }

  /**
   * The controls of a step that starts at this time. They are steady unless the drive is 0, so that
   * a flow does not depend on dt.
   */
  Map<String, Value> controls(Operand<TFloat64> time) {
    Expr still = drive.quantity().asGiven(new FieldFactory(tf, DataType.DT_DOUBLE, dims)).is(0);
    Expr gain = still.select(Expr.of(tf, time).times(50).apply("Cos"), Expr.of(tf, time).number(1));
    return chosen.has(Force.CONTROL)
        ? Map.of("gain", Value.of(gain.<TFloat64>operand()))
        : Map.of();
  }

  /** Formulas, in float64. */
  private record At(Formula.Inputs given) {
    Expr of(Operand<?> operand) {
      return Expr.of(given.tf(), operand);
    }

    Expr number(Value value) {
      return of(given.number(value));
    }

    Expr pulse() {
      return of(given.time()).times(OMEGA).apply("Sin");
    }

    /** One period of a sine along an axis. */
    Expr wave(Grid grid, int axis) {
      return of(axis == 0 ? given.x() : axis == 1 ? given.y() : given.z())
          .times(2 * Math.PI / grid.size(axis))
          .apply("Sin");
    }
  }

  private static Formula formula(Function<At, Expr> value) {
    return given -> value.apply(new At(given)).<TFloat64>operand();
  }

  /** The drive times a number. */
  private Value driven(double factor) {
    return Value.of(
        drive
            .quantity()
            .asGiven(new FieldFactory(tf, DataType.DT_DOUBLE, dims))
            .times(factor)
            .<TFloat64>operand());
  }

  /** The same times a sine of the time. */
  private Value pulsing(double factor) {
    return Value.ofTime(formula(at -> at.pulse().times(at.number(drive)).times(factor)));
  }

  private Value vector(Value x, Value y) {
    return dims == 2 ? Value.vector(x, y) : Value.vector(x, y, Value.of(0));
  }

  private double[] place(double... shares) {
    return IntStream.range(0, dims).mapToDouble(a -> shares[a] * grid.size(a)).toArray();
  }

  private PressureSolver solver() {
    return PressureSolver.of(PressureSolver.Type.valueOf(chosen.level(Solver.class).name()))
        .withTolerance(tolerance);
  }

  private Backend backend() {
    return chosen.has(Combination.Ops.STOCK) ? Backend.GRAPH : Backend.AUTO;
  }

  private Obstacle obstacle(double radius) {
    Obstacle ball = Obstacle.of(Sphere.at(place(0.52, 0.47, 0.49)).radius(radius));
    if (chosen.has(Jets.PAIR)) {
      double flow = dims == 2 ? 0.1 : 0.03;
      ball =
          ball.withJet(Jet.at(1.2).width(0.9).flow(pulsing(flow)))
              .withJet(Jet.at(-1.9).width(0.9).flow(pulsing(-flow)));
    }
    return switch (chosen.level(Solid.class)) {
      case NONE, FIXED -> ball;
      case MOVING ->
          ball.withPath(
              vector(
                  Value.ofTime(
                      formula(at -> at.pulse().squared().times(at.number(drive)).times(0.08))),
                  Value.of(0)));
      case HINGED ->
          ball.free(
              FreeBody.of(Value.of(2))
                  .hingedAt(Value.of(place(0.52, 0.8, 0.49)))
                  .withTorque(
                      dims == 2
                          ? pulsing(1.5)
                          : Value.vector(Value.of(0), Value.of(0), pulsing(0.7))));
      case DEFORMING -> ball.withDeformation(bending());
      case SWIMMING -> ball.withDeformation(bending()).free(mechanics());
      case FREE ->
          ball.free(mechanics().withForce(vector(pulsing(dims == 2 ? 3 : 1.5), Value.of(0))));
    };
  }

  /** A shear, which keeps the volume. */
  private Value bending() {
    return vector(
        Value.of(0),
        Value.ofPlaceAndTime(
            formula(
                at ->
                    at.wave(grid, 0)
                        .plus(0.3)
                        .times(at.pulse().squared())
                        .times(at.number(drive))
                        .times(0.06))));
  }

  /** In a liquid its weight would move it, so there it only slides sideways. */
  private FreeBody mechanics() {
    FreeBody body = FreeBody.of(Value.of(2));
    return chosen.has(Scheme.LIQUID) ? body.lockedAlong(Axis.Y).lockedAbout(Axis.values()) : body;
  }

  private Boundaries boundaries(Side outlet, Boundary inlet) {
    return switch (chosen.level(Sides.class)) {
      case WALLS ->
          Boundaries.closed()
              .with(Side.of(1, false), Boundary.wall(vector(pulsing(0.7), Value.of(0))));
      case SLIP -> Boundaries.all(Boundary.slip());
      case PERIODIC ->
          chosen.has(Scheme.LIQUID)
              ? Boundaries.closed().with(Axis.X, Boundary.periodic())
              : Boundaries.all(Boundary.periodic());
      case CHANNEL ->
          Boundaries.closed().with(Side.of(0, false), inlet).with(outlet, Boundary.open());
    };
  }

  private Smoke smoke() {
    SmokeBuilder smoke =
        Smoke.on(grid)
            .advection(Advection.valueOf(chosen.level(Scheme.class).name()))
            .solver(solver())
            .backend(backend())
            .boundaries(
                boundaries(
                    Side.of(0, true),
                    Boundary.inflow(
                        vector(
                            Value.ofTime(
                                formula(
                                    at -> at.pulse().times(0.4).plus(0.3).times(at.number(drive)))),
                            Value.of(0)))))
            .scalar("salt")
            .ambient("salt", Value.of(SALT))
            .ambient(Scalar.DENSITY, 1);
    if (chosen.hasObstacle()) {
      Obstacle obstacle = obstacle(chosen.has(Jets.PAIR) ? 0.42 : 0.33);
      boolean heats = chosen.has(Buoyant.HEATED) && !chosen.has(Viscosity.NONE);
      smoke.obstacle(
          heats
              ? obstacle.with(
                  Scalar.DENSITY, Value.ofTime(formula(at -> at.number(pulsing(0.5)).plus(1))))
              : obstacle);
    }
    if (!chosen.has(Viscosity.NONE)) {
      Value given =
          !chosen.has(Viscosity.FIELD)
              ? viscosity
              : Value.ofPlace(
                  formula(at -> at.wave(grid, 1).times(0.5).plus(1).times(at.number(viscosity))));
      smoke.viscosity(given).diffusivity(given);
    }
    if (chosen.has(Viscosity.LES)) {
      smoke.eddyViscosity(EddyViscosity.smagorinsky(Value.of(0.3)));
    }
    if (chosen.has(Stiffness.IMPLICIT)) {
      smoke.diffusion(DiffusionScheme.IMPLICIT);
    }
    if (!chosen.has(Drag.NONE)) {
      smoke.damping(
          chosen.has(Drag.UNIFORM)
              ? Value.of(3)
              : Value.ofPlace(
                  formula(
                      at -> at.wave(grid, 0).plus(at.wave(grid, 1)).plus(2).squared().times(2))));
    }
    if (!chosen.has(Force.NONE)) {
      // A component that depends on its own coordinate alone is a gradient, also on the grid.
      Function<At, Expr> gain =
          at -> chosen.has(Force.CONTROL) ? at.number(Value.control("gain", 0)) : at.pulse();
      smoke.force(
          vector(
              Value.ofPlaceAndTime(
                  formula(
                      at ->
                          at.wave(grid, 0)
                              .plus(at.wave(grid, 1).times(at.number(drive)))
                              .times(gain.apply(at))
                              .times(3))),
              Value.of(0)));
    }
    if (chosen.has(Buoyant.HEATED)) {
      // Where a uniform force would move the fluid or a body, the fluid at rest has no buoyancy.
      boolean balanced = !chosen.has(Sides.PERIODIC) && !chosen.hasFreeBody();
      smoke
          .buoyancy(Scalar.DENSITY, vector(Value.of(2), Value.of(0)))
          .neutral(Scalar.DENSITY, Value.of(balanced ? 0 : 1));
    }
    Source source =
        Source.in(Box.between(Value.of(place(0.05, 0.15, 0.1)), Value.of(place(0.22, 0.8, 0.7))));
    if (chosen.has(Sources.RATES)) {
      smoke.source(
          source.add(Scalar.DENSITY, pulsing(2)).addVelocity(vector(Value.of(0), pulsing(2))));
    } else if (chosen.has(Sources.HELD_SCALAR)) {
      smoke.source(
          source.set(Scalar.DENSITY, Value.ofTime(formula(at -> at.number(pulsing(0.5)).plus(1)))));
    } else if (chosen.has(Sources.HELD_VELOCITY)) {
      smoke.source(source.setVelocity(vector(Value.of(0), pulsing(0.5))));
    }
    if (chosen.has(OwnTerm.GIVEN)) {
      smoke.term(this::ownTerm);
    }
    return smoke.build();
  }

  /** A gradient that varies in time, a nonlinear drag, and a reaction. */
  private Stage<TFloating> ownTerm(Stage<TFloating> stage) {
    Lattice cells = stage.domain().geometry().cells();
    FieldFactory factory = cells.factory(tf, stage.velocity().get(0));
    Expr pulse =
        factory.uniform(Expr.of(tf, stage.time()).times(OMEGA).apply("Cos").cast(factory.type()));
    Expr strength = drive.quantity().number(factory);
    Expr gradient =
        factory
            .along(0, grid.cells(0) + 1, i -> Math.sin(2 * Math.PI * i / grid.cells(0)))
            .times(pulse);
    List<Expr> acceleration =
        Lists.of(
            dims,
            a ->
                Expr.of(tf, stage.velocity().get(a))
                    .apply("Tanh")
                    .times(strength)
                    .negated()
                    .plus(a == 0 ? gradient : factory.number(0)));
    return stage
        .addAcceleration(Lattice.velocity(acceleration))
        .addRate(
            Scalar.DENSITY,
            Expr.of(tf, stage.scalar(Scalar.DENSITY))
                .times(pulse)
                .times(strength)
                .<TFloating>operand());
  }

  private Liquid liquid() {
    // A liquid has no builder's method for these, so only a scene can ask for them.
    Map<Enum<?>, String> keys =
        Map.of(
            Viscosity.LES,
            "turbulence: wale",
            Stiffness.IMPLICIT,
            "diffusion: implicit",
            Drag.UNIFORM,
            "damping: 3",
            Drag.POROUS,
            "damping: x",
            Buoyant.HEATED,
            "buoyancy: {density: [0, 1]}",
            Sources.RATES,
            "sources: [{sphere: {center: [4, 4], radius: 2}, add: {velocity: [0, 1]}}]",
            Sources.HELD_SCALAR,
            "sources: [{sphere: {center: [4, 4], radius: 2}, set: {density: 1}}]");
    keys.forEach(
        (level, key) -> {
          if (chosen.has(level)) {
            Scene.parse("{fluid: liquid, cells: [8, 8], " + key + "}");
          }
        });
    Value weight =
        switch (chosen.level(Force.class)) {
          case NONE -> Value.of(-3);
          case IN_TIME -> Value.ofTime(formula(at -> at.pulse().plus(-3)));
          case CONTROL -> Value.ofTime(formula(at -> at.number(Value.control("gain", 0)).plus(-3)));
        };
    double depth = (grid.cells(1) - 2.0) / grid.cells(1);
    LiquidBuilder liquid =
        Liquid.on(grid)
            .solver(solver())
            .backend(backend())
            .transfer(Transfer.flip(0))
            .boundaries(
                boundaries(Side.of(1, true), Boundary.inflow(vector(pulsing(0.2), Value.of(0)))))
            .gravity(vector(pulsing(1.5), weight))
            .liquid(Box.between(Value.of(place(0, 0, 0)), Value.of(place(1, depth, 1))));
    if (!chosen.has(Viscosity.NONE)) {
      liquid.viscosity(
          chosen.has(Viscosity.FIELD)
              ? Value.ofPlace(formula(at -> at.wave(grid, 1).plus(1)))
              : viscosity);
    }
    if (chosen.hasObstacle()) {
      liquid.obstacle(obstacle(0.28));
    }
    if (chosen.has(Sources.HELD_VELOCITY)) {
      liquid.source(
          LiquidSource.of(
              Box.between(Value.of(place(0.05, 0.2, 0.2)), Value.of(place(0.22, 0.5, 0.6))),
              vector(Value.of(0), driven(0.4))));
    }
    return liquid.build();
  }
}
