package io.solenoid.app.live;

import com.google.gson.JsonPrimitive;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Failures;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import io.solenoid.viewer.internal.Command;
import io.solenoid.viewer.internal.Show;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A scene that runs, and that the page stirs and edits. An edit that fails leaves all as it was.
 */
final class LiveScene implements Show {
  /** So large that only stability shortens the steps of a smoke whose scene has a fixed dt. */
  private static final double LOOSE_CFL = 10;

  private static final String SPEED = "steps a frame";
  private static final String MASS = "mass ratio";
  private static final String AHEAD = "steps ahead";

  /** A scene to choose. A comparison builds its world from a sketch, and whether that is fresh. */
  record Choice(
      String name,
      Supplier<Scene> scene,
      @Nullable BiFunction<Sketch, Boolean, World> comparison) {}

  private final List<Choice> choices;
  private final Map<String, Slider> sliders = new LinkedHashMap<>();
  private int chosen;
  private Sketch sketch;
  private World world;
  private boolean playing = true;
  private boolean once;
  private int steps;
  private double millis;
  private @Nullable Drag drag;
  private boolean released;
  private @Nullable Pane probe;
  private double[] mark = {};

  LiveScene(List<Choice> choices, int first) {
    this.choices = choices;
    chosen = first;
    sketch = new Sketch(choices.get(first).scene.get().document().toJson());
    world = build(sketch, first, true);
    resetSliders();
  }

  private World build(Sketch keys, int choice, boolean fresh) {
    BiFunction<Sketch, Boolean, World> comparison = choices.get(choice).comparison;
    return comparison == null ? new World.Single(keys) : comparison.apply(keys, fresh);
  }

  /** A network knows one set of obstacles, and one dt. */
  private boolean isEditable() {
    return choices.get(chosen).comparison == null;
  }

  private void resetSliders() {
    Schedule schedule = world.scene().schedule();
    sliders.clear();
    Slider.of(
            sketch,
            world.scene(),
            schedule.adapts() && !sketch.keys().has("dt")
                ? schedule.next(simulation(), 0)
                : schedule.dt())
        .stream()
        .filter(slider -> isEditable() || slider.name().equals("viscosity"))
        .forEach(slider -> sliders.put(slider.name(), slider));
    if (isEditable()) {
      sliders.put(MASS, new Slider(MASS, medium().isLiquid() ? 0.5 : 3, 0.1, 8, true, false));
    }
    sliders.put(SPEED, new Slider(SPEED, 1, 1, 8, false, true));
    if (canProbe()) {
      sliders.put(AHEAD, new Slider(AHEAD, 30, 5, 150, false, true));
    }
  }

  private boolean canProbe() {
    return isEditable() && medium().canProbe();
  }

  private Medium medium() {
    return Medium.of(world.scene());
  }

  private double slider(String name) {
    return Objects.requireNonNull(sliders.get(name)).value();
  }

  private Simulation simulation() {
    return world.simulations().get(0);
  }

  private Grid grid() {
    return world.scene().domain().grid();
  }

  @Override
  public void obey(Command command, Consumer<String> busy) {
    switch (command.kind()) {
      case PLAY, PAUSE, STEP -> {
        playing = command.kind() == Command.Kind.PLAY;
        once = command.kind() == Command.Kind.STEP;
      }
      case RESET -> restart(chosen, sketch, busy);
      case SCENE -> choose(command.value(), busy);
      case SET -> set(command.name(), command.value());
      case SOLVER -> edit(sketch.withSolver(command.name()));
      case PUSH, ADD -> stir(command);
      case PROBE -> probe(command, busy);
      case DRAW, ERASE, RELEASE, GRAB, DRAG, DROP -> shape(command);
      default -> {
        return;
      }
    }
    if (command.kind() != Command.Kind.PROBE && !command.name().equals(AHEAD)) {
      probe = null;
    }
  }

  private void choose(double number, Consumer<String> busy) {
    if (number >= 0 && number < choices.size()) {
      restart(
          (int) number,
          new Sketch(choices.get((int) number).scene.get().document().toJson()),
          busy);
      resetSliders();
      playing = true;
    }
  }

  private void restart(int choice, Sketch keys, Consumer<String> busy) {
    busy.accept("Starting");
    World fresh = build(keys, choice, true);
    world.close();
    world = fresh;
    sketch = keys;
    chosen = choice;
    drag = null;
    steps = 0;
  }

  private void set(String name, double wanted) {
    Slider slider = sliders.get(name);
    if (slider == null) {
      return;
    }
    double value = slider.at(wanted).value();
    switch (name) {
      case "viscosity" -> edit(sketch.with(name, new JsonPrimitive(value)));
      case "buoyancy" -> edit(sketch.withBuoyancy(grid().dims(), value));
      case "gravity" -> edit(sketch.withGravity(grid().dims(), value));
      case "dt" -> sketch = sketch.with(name, new JsonPrimitive(value));
      default -> {}
    }
    sliders.put(name, slider.at(value));
  }

  private void edit(Sketch edited) {
    replace(edited);
    sketch = edited;
    drag = null;
  }

  /** Goes on from the same state in a new world, once that has shown that it can take a step. */
  private void replace(Sketch keys) {
    World next = build(keys, chosen, false);
    List<Map<String, FieldArray>> fresh =
        next.simulations().stream().map(each -> each.frame(0)).toList();
    Runnable takeOver =
        () -> {
          for (int i = 0; i < fresh.size(); i++) {
            new Handover(sketch, keys)
                .apply(world.simulations().get(i), next.simulations().get(i), fresh.get(i));
          }
        };
    try {
      takeOver.run();
      next.step(dt(next));
      takeOver.run();
    } catch (RuntimeException e) {
      next.close();
      throw e;
    }
    world.close();
    world = next;
  }

  private void stir(Command stroke) {
    List<Pane> panes = world.panes();
    for (int i = 0; i < panes.size(); i++) {
      Brush brush = new Brush(panes.get(i).grid(), stroke);
      Simulation simulation = world.simulations().get(i);
      if (stroke.kind() == Command.Kind.ADD) {
        medium().add(brush, simulation, longestDt());
      } else {
        medium().push(brush, simulation, longestDt());
      }
    }
  }

  private void probe(Command click, Consumer<String> busy) {
    if (canProbe() && drag == null) {
      busy.accept("Following the flow back");
      probe = Probe.of(world.scene(), simulation(), click, (int) slider(AHEAD), dt(world));
      mark = click.from();
      playing = false;
    }
  }

  private void shape(Command command) {
    double[] from = Command.within(grid(), command.from());
    double[] to = Command.within(grid(), command.to());
    if (drag != null) {
      released |= command.kind() != Command.Kind.DRAG;
      if (!released) {
        drag.moveTo(to);
      }
    } else if (isEditable() && command.kind() == Command.Kind.DRAW) {
      edit(sketch.withObstacle(grid(), command.name().equals("sphere"), from, to));
    } else if (isEditable()
        && Set.of(Command.Kind.ERASE, Command.Kind.RELEASE, Command.Kind.GRAB)
            .contains(command.kind())) {
      for (int index : Drag.obstacleAt(simulation(), from).stream().toArray()) {
        if (command.kind() == Command.Kind.ERASE) {
          edit(sketch.withoutObstacle(index));
        } else if (sketch.obstacle(index).has("free")) {
          throw new IllegalArgumentException(
              "This body is free already. Push the fluid round it, or erase it.");
        } else if (command.kind() == Command.Kind.RELEASE) {
          edit(
              sketch.withFreeObstacle(
                  index, slider(MASS), medium().gravityOfBodies(grid(), longestDt())));
        } else {
          Drag grabbed = new Drag(sketch, grid(), index, from);
          replace(grabbed.adjustable);
          drag = grabbed;
          released = false;
        }
      }
    }
  }

  private double longestDt() {
    return isEditable() ? slider("dt") : world.scene().schedule().dt();
  }

  /** Where a stirred fluid could outrun the scheme, the step shortens. */
  private double dt(World of) {
    Scene scene = of.scene();
    boolean limited = scene.fluid().limitsDt() || scene.schedule().adapts();
    double cfl =
        sketch.keys().has("cfl")
            ? sketch.keys().get("cfl").getAsDouble()
            : scene.isLiquid() ? 2 : LOOSE_CFL;
    return limited
        ? Math.min(longestDt(), of.simulations().get(0).dtFor(cfl, longestDt()))
        : longestDt();
  }

  @Override
  public boolean advance() {
    int count = once ? 1 : playing ? (int) slider(SPEED) : 0;
    once = false;
    for (int i = 0; i < count; i++) {
      step();
    }
    Drag held = drag;
    if (held != null && count == 0) {
      held.follow(simulation(), 0);
    }
    if (held != null && released && held.hasArrived()) {
      released = false;
      edit(held.dropped());
    }
    return count > 0 || held != null;
  }

  private void step() {
    try {
      long start = System.nanoTime();
      double dt = dt(world);
      if (drag != null) {
        drag.follow(simulation(), dt);
      }
      world.step(dt);
      millis = (System.nanoTime() - start) / 1e6;
      steps++;
    } catch (RuntimeException e) {
      playing = false;
      throw new IllegalStateException(
          "The simulation blew up in step "
              + (steps + 1)
              + ". Press Reset, and try a smaller dt or gentler forces. ("
              + Failures.describe(e)
              + ")",
          e);
    }
  }

  @Override
  public List<Pane> panes() {
    return probe == null ? world.panes() : Lists.join(world.panes(), List.of(probe));
  }

  @Override
  public Map<String, Object> figures() {
    Statistics now = simulation().statistics().get(0);
    return Map.of(
        "step",
        steps,
        "time",
        simulation().time(),
        "ms",
        millis,
        "iterations",
        now.iterations(),
        "divergence",
        Double.isFinite(now.maxDivergence()) ? now.maxDivergence() : 0,
        "mark",
        probe == null ? new double[0] : mark);
  }

  @Override
  public Map<String, Object> state() {
    Scene scene = world.scene();
    List<String> tools = new ArrayList<>(List.of("add", "push"));
    tools.addAll(isEditable() ? List.of("sphere", "box", "move", "release", "erase") : List.of());
    tools.addAll(canProbe() ? List.of("probe") : List.of());
    return new TreeMap<>(
        Map.of(
            "scenes", choices.stream().map(Choice::name).toList(),
            "scene", chosen,
            "playing", playing,
            "liquid", medium().isLiquid(),
            "tools", tools,
            "sliders", List.copyOf(sliders.values()),
            "solvers", Arrays.stream(PressureSolver.Type.values()).map(String::valueOf).toList(),
            "solver", scene.fluid().solver().type().toString()));
  }

  @Override
  public Optional<byte[]> save(String name) throws IOException {
    if (name.equals("frame.npz")) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      FrameFile.of(simulation()).writeTo(bytes);
      return Optional.of(bytes.toByteArray());
    }
    return name.equals("scene.json")
        ? Optional.of(Json.encode(sketch.with("version", new JsonPrimitive(1)).keys()))
        : Optional.empty();
  }

  @Override
  public void close() {
    world.close();
  }
}
