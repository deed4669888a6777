package io.solenoid.internal.step;

import io.solenoid.internal.Lists;
import io.solenoid.internal.body.FreeBodies;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.solid.ThinWalls;
import io.solenoid.internal.solid.TrappedFlow;
import io.solenoid.internal.tf.Eager;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * Looks for set-ups that would give a wrong answer in silence. It sees the shapes that are fixed
 * numbers, and not those that are operands.
 */
public final class Diagnosis {
  /** The warnings that this process has shown. A program may build the same fluid many times. */
  private static final Set<String> shown = ConcurrentHashMap.newKeySet();

  /**
   * A warning about one item.
   *
   * @param list such as {@code obstacles} or {@code boundaries}, as a scene names them
   * @param index in that list; -1 for the boundaries
   */
  public record Warning(String list, int index, String problem) {
    /** False if it has been shown before. */
    public boolean markShown() {
      return shown.add(toString());
    }

    @Override
    public String toString() {
      return list + (index < 0 ? "" : "." + index) + ": " + problem;
    }
  }

  /**
   * What it must know of a smoke.
   *
   * @param immersed whether the obstacles are immersed boundaries, and not whole cells
   * @param diffuses whether a scalar has a diffusivity
   * @param warnings those that its builder has found
   * @param viscousStep see {@link FreeBodyLimits#viscousStep}
   */
  public record Smoke(
      boolean immersed, Predicate<String> diffuses, List<Warning> warnings, double viscousStep) {}

  private final Domain domain;

  /** Without the free bodies. */
  private final Geometry prescribed;

  private final WallStrikes strikes;
  private final boolean immersed;
  private final @Nullable Smoke smoke;
  private final Map<String, List<Form>> regions;
  private @Nullable List<Warning> warnings;
  private boolean hasWayOut;

  /**
   * For a fluid in this domain, and these regions by the name of their list, such as {@code
   * sources}.
   *
   * @param smoke null for a liquid, which can give way into air
   */
  public Diagnosis(Domain domain, @Nullable Smoke smoke, Map<String, List<Form>> regions) {
    this.domain = domain;
    prescribed = domain.geometry().prescribedAt(domain.clock());
    strikes = new WallStrikes(domain);
    this.smoke = smoke;
    this.regions = new TreeMap<>(regions);
    immersed = smoke != null && smoke.immersed();
  }

  /** Throws if no flow exists at the start, and prints each warning once to standard error. */
  public void report() {
    requireWayOutAtStart();
    warnings().stream()
        .filter(Warning::markShown)
        .forEach(warning -> System.err.println("Solenoid: warning: " + warning));
  }

  public synchronized List<Warning> warnings() {
    if (warnings == null) {
      BoundaryConditions sides = domain.geometry().sides();
      warnings =
          domain.obstacles().isEmpty()
                  && regions.values().stream().allMatch(List::isEmpty)
                  && sides.all().noneMatch(SideCondition::isPatched)
              ? List.of()
              : Eager.evaluate(this::findWarnings);
    }
    return smoke == null ? warnings : Lists.join(warnings, smoke.warnings());
  }

  /** What a fixed dt of this length adds to them. */
  public Optional<String> warningForStep(double dt) {
    return smoke == null || dt <= smoke.viscousStep()
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "viscosity stops a free body within one step, so its speed will overshoot by more"
                    + " than 10%% whenever it changes. Lower dt to %.3g, or adapt it with cfl.",
                smoke.viscousStep()));
  }

  private List<Warning> findWarnings(Ops tf) {
    Geometry geometry = domain.geometry();
    Points centres = new Points(tf, geometry.cells());
    FieldFactory factory = centres.factory();
    List<Warning> found = new ArrayList<>();
    for (int i = 0; i < geometry.solids().size(); i++) {
      Solid solid = geometry.solids().get(i);
      int index = i;
      // One that moves may enter the domain later.
      if (solid.isKnown() && !solid.changesWithTime() && solid.motion().path().isZero()) {
        Placement.problem(
                geometry.cells(),
                solid.form(),
                () ->
                    solid.form() instanceof Body
                        ? solid.nearDistance(centres).atMost(factory.number(0))
                        : solid.contains(centres),
                !solid.motion().angle().isZero())
            .ifPresent(problem -> found.add(new Warning("obstacles", index, problem)));
      }
      FreeBodyLimits.cuttingWall(solid, geometry)
          .ifPresent(
              side ->
                  found.add(
                      new Warning(
                          "obstacles",
                          index,
                          "this free body reaches through the side "
                              + side
                              + ", but has the mass and the weight of its whole shape, so its"
                              + " motion will be wrong. Move it inside; on a plane of symmetry,"
                              + " scale its mass ratio and its loads.")));
      if (solid.form().isFixed() && !solid.holdsItsJets(tf, geometry.cells())) {
        found.add(
            new Warning(
                "obstacles",
                i,
                "its jets may not reach their flow, because its centre lies less than 3 cells"
                    + " inside its surface. Make it thicker, or use more cells."));
      }
      for (String scalar : solid.surface().scalars().keySet()) {
        if (smoke != null && !smoke.diffuses().test(scalar)) {
          found.add(
              new Warning(
                  "obstacles",
                  i,
                  "it holds the "
                      + scalar
                      + ", but that has no diffusivity and so cannot pass into the fluid. Give it"
                      + " one."));
        }
      }
      if (leaks(tf, solid)) {
        found.add(
            new Warning(
                "obstacles",
                i,
                "a part of this obstacle is too thin for the grid, so fluid may leak through it. "
                    + (immersed || solid.isFree()
                        ? "The finite-volume schemes, and scenes with free bodies, need 2 cells,"
                            + " and 3 if it moves."
                        : "A wall needs 1 cell, and a slanted one cells that share faces.")
                    + " Make it thicker, or use more cells."));
      }
    }
    sealedByFreeBody(tf)
        .ifPresent(
            region ->
                found.add(
                    new Warning(
                        "obstacles",
                        -1,
                        "a free body seals off the fluid in "
                            + region.name()
                            + ", which will not resist it, so their motion will be wrong. Leave a"
                            + " gap beside the body, open a side of that region, or prescribe the"
                            + " body's velocity.")));
    regions.forEach(
        (list, forms) ->
            IntStream.range(0, forms.size())
                .filter(i -> forms.get(i).isFixed())
                .forEach(
                    i ->
                        Placement.problem(
                                geometry.cells(),
                                forms.get(i),
                                () -> forms.get(i).contains(centres),
                                false)
                            .ifPresent(problem -> found.add(new Warning(list, i, problem)))));
    List<Form> sources = regions.getOrDefault("sources", List.of());
    if (!geometry.solids().isEmpty()
        && !geometry.changesWithTime()
        && geometry.solids().stream().allMatch(Solid::isKnown)) {
      for (int i = 0; i < sources.size(); i++) {
        if (sources.get(i).isFixed() && isBuried(tf, sources.get(i))) {
          found.add(
              new Warning(
                  "sources",
                  i,
                  "this source lies inside an obstacle, and acts on fluid cells only, so it does"
                      + " nothing. Let it reach at least a cell beyond the obstacle."));
        }
      }
    }
    geometry
        .sides()
        .all()
        .forEach(
            side -> {
              if (side.shares()
                  .anyMatch(
                      share ->
                          share.isKnown()
                              && !isPositive(
                                  share.field(factory, geometry.cells().placesOn(side.side()))))) {
                found.add(
                    new Warning(
                        "boundaries",
                        -1,
                        "a patch of the side "
                            + side.side()
                            + " covers none of it, so it does nothing. Move it onto that side."));
              }
            });
    return List.copyOf(found);
  }

  /** The pressure solve lets a sealed region's volume change, so it cannot hold a piston. */
  private Optional<TrappedFlow.Region> sealedByFreeBody(Ops tf) {
    Geometry geometry = domain.geometry();
    return smoke != null && geometry.hasFreeBodies() && isKnown(geometry)
        ? TrappedFlow.find(
            tf, geometry.at(Clock.START.with(new FreeBodies(geometry).probingPoses())), true)
        : Optional.empty();
  }

  private static boolean isKnown(Geometry geometry) {
    return geometry.solids().stream().allMatch(Solid::isKnownAtStart)
        && geometry.sides().all().flatMap(SideCondition::velocities).allMatch(Quantity::isKnown);
  }

  private boolean leaks(Ops tf, Solid solid) {
    Lattice cells = domain.geometry().cells();
    if (solid.isFree() || solid.deforms()) {
      return solid.atRest().form().isFixed() && ThinWalls.leaks(tf, cells, solid.atRest(), true);
    }
    return solid.isKnown() && ThinWalls.leaks(tf, cells, solid, immersed);
  }

  private static boolean isPositive(Expr anywhere) {
    return ThinWalls.isTrue(anywhere.above(anywhere.number(0)));
  }

  private boolean isBuried(Ops tf, Form source) {
    Expr covered = source.contains(new Points(tf, domain.geometry().cells()));
    return ThinWalls.isTrue(covered)
        && !ThinWalls.isTrue(covered.and(domain.geometry().masks().solid(tf).not()));
  }

  /** Throws if an inflow or a piston meets fluid that has no way out at time 0. */
  public synchronized void requireWayOutAtStart() {
    if (!hasWayOut) {
      // Just after 0, where a body that accelerates from rest has a velocity.
      requireWayOut(1e-30);
      hasWayOut = true;
    }
  }

  /** The check of the prescribed motions, for each step of a run. */
  public WallStrikes strikes() {
    return strikes;
  }

  /** Whether {@link #requireWayOut} may find something later that it did not at the start. */
  public boolean mayTrapLater() {
    return smoke != null && prescribed.varies();
  }

  /**
   * Throws if fluid is trapped at this time. Free bodies keep their volume, so they are left out.
   */
  public void requireWayOut(double time) {
    Geometry geometry = prescribed.at(domain.clock().at(Quantity.of(time)));
    BoundaryConditions sides = geometry.sides();
    boolean driven = IntStream.range(0, sides.cells().dims()).anyMatch(geometry.masks()::isDriven);
    // Without obstacles, the balance of plain numbers was checked with the sides.
    boolean unchecked =
        !geometry.solids().isEmpty() || !sides.all().allMatch(SideCondition::isFixed);
    if (smoke != null && isKnown(geometry) && driven && unchecked) {
      Eager.evaluate(tf -> TrappedFlow.find(tf, geometry, immersed && !geometry.solids().isEmpty()))
          .ifPresent(
              region -> {
                throw new IllegalArgumentException(region.problem());
              });
    }
  }
}
