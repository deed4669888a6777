package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.runtime.Memory;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.Fluid;
import io.solenoid.io.BadInputException;
import io.solenoid.liquid.Liquid;
import io.solenoid.physics.Domain;
import io.solenoid.scene.internal.Noise;
import io.solenoid.scene.internal.SceneDocument;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.internal.Adjustable;
import io.solenoid.simulation.internal.Engine;
import io.solenoid.smoke.Smoke;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** A simulation described in YAML or JSON: its physics, its start and its length. Immutable. */
public final class Scene {
  private static final int VERSION = 1;

  private static final List<String> KEYS =
      List.of(
          "version",
          "constants",
          "fluid",
          "cells",
          "size",
          "dt",
          "cfl",
          "steps",
          "time",
          "precision",
          "solver",
          "boundaries",
          "obstacles",
          "viscosity",
          "gravity",
          "sources",
          "initial",
          "probes",
          "seed");

  private final Entry root;
  private final SceneFiles files;
  private final Map<String, Range> ranges;
  private final int seed;
  private final Grid grid;
  private final FluidReader reader;
  private final FluidReader.Built built;
  private final Class<? extends TFloating> precision;
  private final Map<String, FieldArray> initial;
  private final boolean startIsDrawn;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Schedule schedule;
  private final SceneDocument document;

  private Scene(Entry root, Path file, double memory) {
    root.find("version")
        .filter(version -> version.whole(1) > VERSION)
        .ifPresent(
            version -> {
              throw version.error("this Solenoid reads scenes of version 1. Use a newer one.");
            });
    this.root = root;
    ExpressionReader expressions = new ExpressionReader();
    root.readExpressionsWith(expressions);
    root.find("constants").ifPresent(expressions::define);
    reader = FluidReader.of(root);
    root.allow(Lists.join(KEYS, reader.keys()).toArray(String[]::new));
    String type =
        root.find("precision").map(e -> e.oneOf(List.of("float32", "float64"))).orElse("");
    precision = type.equals("float64") ? TFloat64.class : TFloat32.class;
    grid =
        new SharedKeys(root)
            .grid(reader.leastValuesACell() * (type.equals("float64") ? 8 : 4), memory);
    files = new SceneFiles(file, grid, axis -> BoundaryReader.isPeriodic(root, axis));
    seed = root.find("seed").map(given -> given.whole(0)).orElse(0);
    Numbers drawn = drawn(seed);
    InitialReader start = new InitialReader(grid, files, drawn, FieldReader.scalarsOf(root));
    initial =
        root.find("initial")
            .map(entry -> reader.initial(start, entry))
            .map(Map::copyOf)
            .orElse(Map.of());
    startIsDrawn = !drawn.ranges.isEmpty();
    built = read(grid, drawn, seed);
    files.holes().forEach(holes -> holes.requireSolid(domain()));
    noise(drawn);
    ranges = drawn.ranges;
    probes();
    requireKnownAxes();
    // What the library refuses at a range's end must not wait for an unlucky draw.
    for (double end : ranges.isEmpty() ? new double[0] : new double[] {0, 1}) {
      read(grid, new Numbers((path, range) -> range.at(end)), seed);
    }
    schedule = new Schedule(root, reader.defaultCfl());
    document = new Document(root, file, files, parameters(seed));
  }

  private void requireKnownAxes() {
    root.expressionsRead()
        .forEach(
            (entry, expression) -> {
              if (grid.dims() == 2
                  && expression.leaves().anyMatch(new Expression.Variable(2)::equals)) {
                throw entry.error("a 2D scene has no z. Use x and y.");
              }
            });
  }

  private static Numbers drawn(long seed) {
    return new Numbers((path, range) -> range.draw(seed, path));
  }

  private FluidReader.Built read(Grid on, Numbers numbers, long drawSeed) {
    return reader.read(on, files, numbers, drawSeed, initial);
  }

  private <F> F facade(FluidReader.Built fluid, Class<F> kind) {
    if (!kind.isInstance(fluid.facade())) {
      throw root.find("fluid").orElse(root).error(reader.wrongFluid());
    }
    return kind.cast(fluid.facade());
  }

  /** The speed and the scale of the initial noise; nothing if there is none. */
  private double[] noise(Numbers numbers) {
    return root.find("noise").stream()
        .flatMap(
            noise ->
                Stream.of(
                    noise.allow("speed", "scale").require("speed", "0.5"),
                    noise.require("scale", "16")))
        .mapToDouble(entry -> numbers.positive(entry).quantity().fixed(0))
        .toArray();
  }

  /**
   * Reads a scene.
   *
   * @param scene a file, or the name of a built-in scene
   * @param overrides each {@code key=value}, such as {@code solver.tolerance=1e-7}
   * @throws BadInputException if the scene or a file that it names cannot be used
   */
  public static Scene load(String scene, String... overrides) {
    return loadWithin(Memory.usableBytes(), scene, overrides);
  }

  /** For a machine with so much memory. */
  @Internal
  public static Scene loadWithin(double memory, String scene, String... overrides) {
    return new Scene(SceneLoader.load(scene, overrides), Path.of(scene), memory);
  }

  /** Reads a scene from its YAML or JSON. The files that it names are in the working directory. */
  public static Scene parse(String text, String... overrides) {
    return new Scene(SceneLoader.parse(text, overrides), Path.of("scene"), Memory.usableBytes());
  }

  /** The names that {@link #load} takes in place of a file. */
  public static List<String> builtInNames() {
    return SceneLoader.BUILT_IN;
  }

  /** The smoke, with the ranges drawn by the scene's {@code seed}. */
  public Smoke smoke() {
    return facade(built, Smoke.class);
  }

  /** The liquid, with the ranges drawn by the scene's {@code seed}. */
  public Liquid liquid() {
    return facade(built, Liquid.class);
  }

  /** Whether it has a {@link #liquid} and no {@link #smoke()}. */
  public boolean isLiquid() {
    return built.facade() instanceof Liquid;
  }

  /** The grid, boundary conditions and obstacles of its smoke or its liquid. */
  public Domain domain() {
    return fluid().domain();
  }

  /**
   * The smoke for a batch of different draws, at any resolution of the scene's domain.
   *
   * @param parameters an operand of shape {@code [batch]} for each of the {@link #parameters}
   */
  public Smoke smoke(
      Ops tf, Grid grid, Map<String, ? extends Operand<? extends TFloating>> parameters) {
    warn();
    return facade(read(grid, new Numbers.Operands(tf, parameters), seed), Smoke.class);
  }

  /** The same for a liquid, on the scene's own grid. Its jitter is that of the scene's seed. */
  public Liquid liquid(Ops tf, Map<String, ? extends Operand<? extends TFloating>> parameters) {
    warn();
    return facade(read(grid, new Numbers.Operands(tf, parameters), seed), Liquid.class);
  }

  /** A draw from each range, by its key's path, such as {@code obstacles.0.sphere.radius}. */
  public Map<String, Double> parameters(long drawSeed) {
    Map<String, Double> values = new LinkedHashMap<>();
    ranges.forEach((path, range) -> values.put(path, range.draw(drawSeed, path)));
    return Collections.unmodifiableMap(values);
  }

  /** The fields that are not 0 at time 0, without a batch axis: those given, plus the noise. */
  public Map<String, FieldArray> initialFields(long drawSeed) {
    Map<String, FieldArray> fields = new LinkedHashMap<>(initial);
    if (startIsDrawn && drawSeed != seed) {
      fields.putAll(
          new InitialReader(grid, files, drawn(drawSeed), FieldReader.scalarsOf(root))
              .formulas(root.require("initial", "")));
    }
    double[] noise = noise(drawn(drawSeed));
    List<FieldArray> components =
        noise.length == 0
            ? List.of()
            : Noise.velocity(domain(), noise[0], noise[1], Seeds.of(drawSeed, "noise"));
    for (int axis = 0; axis < components.size(); axis++) {
      fields.merge(Velocity.name(axis), components.get(axis), Scene::sum);
    }
    return fields;
  }

  private static FieldArray sum(FieldArray a, FieldArray b) {
    double[] values = a.toDoubles();
    double[] others = b.toDoubles();
    Arrays.setAll(values, i -> values[i] + others[i]);
    return FieldArray.of(values, a.shape());
  }

  /** The fluid, with the ranges drawn by the scene's {@code seed}. */
  @Internal
  public Fluid fluid() {
    return built.fluid();
  }

  /**
   * The fluid with each range as a parameter, and if wanted each constant that could be a range.
   */
  @Internal
  public Adjustable adjustable(boolean constants) {
    Scene scene = constants ? withConstantsAsRanges() : this;
    return new Adjustable(
        (tf, given) -> {
          warn();
          return scene.read(grid, new Numbers.Operands(tf, given), seed).fluid();
        },
        scene.parameters(seed),
        precision);
  }

  /**
   * A constant that sets the grid, say, stays a number. One that derives from a range follows it.
   */
  private Scene withConstantsAsRanges() {
    Scene scene = this;
    for (String name : root.find("constants").map(all -> all.keys.keySet()).orElse(Set.of())) {
      Entry constant = scene.root.require("constants", "").require(name, "");
      if (constant.expression() instanceof Expression.Literal literal) {
        try {
          scene =
              new Scene(
                  scene.root.withRangeAt(constant.path, literal.value()),
                  document.files().get(0),
                  Double.POSITIVE_INFINITY);
        } catch (BadInputException needsANumber) {
          // The scene stays as it was.
        }
      }
    }
    return scene;
  }

  /**
   * What may make this scene's results misleading, such as a wall that is too thin for the grid.
   * Each names its key and a remedy. Unless this is called, they go to standard error when it first
   * runs.
   *
   * @throws BadInputException if no flow exists, because an inflow or a piston meets trapped fluid
   */
  public List<String> warnings() {
    warned.set(true);
    requireWayOut(fluid());
    List<String> all = new ArrayList<>(Lists.join(files.warnings(), built.warnings()));
    for (Diagnosis.Warning warning : fluid().diagnosis().warnings()) {
      warning.markShown();
      Entry section = root.require(warning.list(), "");
      all.add(
          (warning.index() < 0 ? section : section.list().get(warning.index()))
              .placed(warning.problem()));
    }
    if (!schedule().adapts()) {
      fluid()
          .diagnosis()
          .warningForStep(schedule().dt())
          .ifPresent(problem -> all.add(root.find("dt").orElse(root).placed(problem)));
    }
    return all;
  }

  private void requireWayOut(Fluid fluid) {
    root.find("obstacles")
        .or(() -> root.find("boundaries"))
        .orElse(root)
        .blame(
            () -> {
              fluid.diagnosis().requireWayOutAtStart();
              return fluid;
            });
  }

  /** Prints the {@link #warnings}, unless the caller has asked for them. */
  private void warn() {
    if (!warned.get()) {
      warnings().forEach(warning -> System.err.println("Solenoid: warning: " + warning));
    }
  }

  /** The points at which {@code solenoid run} records every field, each x first. */
  public List<double[]> probes() {
    List<double[]> points = new ArrayList<>();
    for (Entry probe : root.find("probes").map(Entry::list).orElse(List.of())) {
      double[] point = probe.vector(grid.dims());
      if (IntStream.range(0, point.length).anyMatch(a -> point[a] < 0 || point[a] > grid.size(a))) {
        throw probe.error(
            "this point lies outside the domain, which reaches from the origin to "
                + Lists.of(point.length, grid::size)
                + ". Move it inside.");
      }
      points.add(point);
    }
    return points;
  }

  /** The seed of {@link #smoke()} and {@link #start}. */
  public int seed() {
    return seed;
  }

  /** {@code TFloat32} or {@code TFloat64}. */
  public Class<? extends TFloating> precision() {
    return precision;
  }

  /** When its steps fall. */
  public Schedule schedule() {
    return schedule;
  }

  /** A simulation with the scene's initial fields, which the caller closes. */
  public Simulation start() {
    return start(seed);
  }

  /** The same for another draw of the ranges, the noise and the jitter. */
  public Simulation start(long drawSeed) {
    warn();
    Fluid fluid = drawSeed == seed ? fluid() : read(grid, drawn(drawSeed), drawSeed).fluid();
    requireWayOut(fluid);
    Simulation simulation = new Simulation(new Engine((tf, none) -> fluid, Map.of(), 1, precision));
    Map<String, FieldArray> fields = initialFields(drawSeed);
    fields.keySet().retainAll(simulation.fieldNames());
    simulation.restore(fields, 0);
    return simulation;
  }

  @Internal
  public SceneDocument document() {
    return document;
  }
}
