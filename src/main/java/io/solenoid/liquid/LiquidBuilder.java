package io.solenoid.liquid;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.pressure.PressureSolver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Describes a {@link Liquid}. Whatever is a {@link Value} can be an operand. */
public final class LiquidBuilder {
  private Domain domain;
  private Domain sidesOnly;
  private Value gravity;
  private Quantity viscosity = Quantity.ZERO;
  private Quantity tension = Quantity.ZERO;
  private Transfer transfer = Transfer.flip(Transfer.USUAL_PIC);
  private PressureSolver solver = PressureSolver.auto();
  private double jitter;
  private long seed;
  private final List<Sites> bodies = new ArrayList<>();
  private final List<LiquidSource> sources = new ArrayList<>();
  private final List<Sites> drains = new ArrayList<>();

  LiquidBuilder(Grid grid) {
    domain = Domain.of(grid);
    sidesOnly = domain;
    gravity = Value.of(Arrays.copyOf(new double[] {0, -9.81}, grid.dims()));
  }

  /**
   * A liquid enters through an inflow, which may be a patch, and drains through an open side. It
   * sticks to a wall only if it has a viscosity.
   */
  public LiquidBuilder boundaries(Boundaries boundaries) {
    Domain next = domain.withLiquidBoundaries(boundaries);
    for (SideCondition side : next.geometry().sides().all().toList()) {
      if (side.isPatched() && side.has(Boundary.Type.OPEN)) {
        throw new IllegalArgumentException(
            "Side " + side.side() + " is open in parts, which a liquid's cannot be. Use a drain.");
      }
      if (side.has(Boundary.Type.INFLOW) && side.scalars().findAny().isPresent()) {
        throw new IllegalArgumentException(
            "The inflow at "
                + side.side()
                + " has a scalar, and a liquid carries none. Remove it.");
      }
    }
    domain = next;
    sidesOnly = sidesOnly.withLiquidBoundaries(boundaries);
    return this;
  }

  /** The kinematic viscosity, in length squared a unit of time. It may vary in time. Default: 0. */
  public LiquidBuilder viscosity(Value value) {
    viscosity =
        value.quantity().requireNotNegative("viscosity of a liquid", Quantity.Varying.IN_TIME);
    return this;
  }

  /** The surface tension over the density, in length cubed a unit of time squared. Default: 0. */
  public LiquidBuilder surfaceTension(Value value) {
    tension = value.quantity().requireNotNegative("surface tension");
    return this;
  }

  /** Adds an obstacle at rest. */
  public LiquidBuilder obstacle(Region region) {
    return obstacle(Obstacle.of(region));
  }

  /** Adds an obstacle. */
  public LiquidBuilder obstacle(Obstacle obstacle) {
    if (obstacle.solid().blows() || !obstacle.solid().surface().scalars().isEmpty()) {
      throw new IllegalArgumentException(
          "An obstacle in a liquid has no jets and no scalars. Use a source or a drain.");
    }
    if (obstacle.solid().deforms()) {
      throw new IllegalArgumentException(
          "An obstacle in a liquid cannot deform. Give it a path and an angle, or make it of"
              + " several rigid parts.");
    }
    domain = domain.withObstacle(obstacle);
    return this;
  }

  /** Fills a region with liquid at rest, at time 0. */
  public LiquidBuilder liquid(Region region) {
    return liquid(region, Value.ZERO);
  }

  /** Fills a region with liquid at time 0. Where two overlap, the later one gives the velocity. */
  public LiquidBuilder liquid(Region region, Value velocity) {
    Sites sites = new Sites(region, velocity, false);
    sites.check(domain.grid());
    bodies.add(sites);
    return this;
  }

  /**
   * Scatters the particles of {@link #liquid} at random: each anywhere in its own space for a share
   * of 1. The default of 0 is a lattice, the only start that is exactly at rest.
   */
  public LiquidBuilder jitter(double share, long randomSeed) {
    if (!(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("The jitter must lie from 0 to 1, not " + share + ".");
    }
    jitter = share;
    seed = randomSeed;
    return this;
  }

  /** Adds a source. Sources act in the order given. */
  public LiquidBuilder source(LiquidSource source) {
    source.sites.check(domain.grid());
    sources.add(source);
    return this;
  }

  /** Adds a drain: a region in which the liquid vanishes at the end of each step. */
  public LiquidBuilder drain(Region region) {
    Sites sites = new Sites(region, Value.ZERO, false);
    sites.check(domain.grid());
    drains.add(sites);
    return this;
  }

  /** An acceleration, x first, in length a unit of time squared. */
  public LiquidBuilder gravity(double... acceleration) {
    return gravity(Value.of(acceleration));
  }

  /** An acceleration, x first, in length a unit of time squared. */
  public LiquidBuilder gravity(Value acceleration) {
    acceleration
        .quantity()
        .requireVector("gravity", domain.grid().dims(), Quantity.Varying.IN_TIME);
    gravity = acceleration;
    return this;
  }

  /** Default: FLIP with 1% PIC. */
  public LiquidBuilder transfer(Transfer newTransfer) {
    transfer = newTransfer;
    return this;
  }

  /** The pressure solver; any but {@code direct}. Default: {@code auto}. */
  public LiquidBuilder solver(PressureSolver newSolver) {
    if (newSolver.type() == PressureSolver.Type.DIRECT) {
      throw new IllegalArgumentException(
          "The direct solver cannot solve a liquid. Choose auto or multigrid.");
    }
    solver = newSolver;
    return this;
  }

  /** Default: {@link Backend#AUTO}. */
  public LiquidBuilder backend(Backend backend) {
    domain = domain.withBackend(backend);
    sidesOnly = sidesOnly.withBackend(backend);
    return this;
  }

  /** The liquid. Later changes to this builder do not reach it. */
  public Liquid build() {

    Diagnosis diagnosis =
        new Diagnosis(
            domain,
            null,
            Map.of(
                "sources",
                sources.stream().map(source -> source.region().form()).toList(),
                "liquid",
                bodies.stream().map(sites -> sites.shape).toList(),
                "drains",
                drains.stream().map(sites -> sites.shape).toList()));
    return new Liquid(
        new LiquidModel(
            new Tank(sidesOnly, domain, sources.stream().map(LiquidSource::region).toList()),
            diagnosis,
            new Material(gravity, viscosity, tension),
            transfer,
            solver,
            List.copyOf(bodies),
            jitter,
            seed,
            List.copyOf(sources),
            List.copyOf(drains)));
  }
}
