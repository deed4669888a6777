package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Domain;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads the keys of a scene that describe smoke. */
record SmokeReader(Entry root) implements FluidReader {
  static final List<String> KEYS =
      List.of(
          "advection",
          "viscosity",
          "diffusivity",
          "buoyancy",
          "ambient",
          "force",
          "damping",
          "vorticity_confinement",
          "noise");

  @Override
  public List<String> keys() {
    FluidReader.refuse(
        root, LiquidReader.KEYS, "this key is for a liquid. Add fluid: liquid, or remove it.");
    return KEYS;
  }

  @Override
  public String wrongFluid() {
    return "this needs a liquid, but the scene is smoke. Choose another scene.";
  }

  /** Two states, and the solver's vectors. */
  @Override
  public int leastValuesACell() {
    return 24;
  }

  @Override
  public double defaultCfl() {
    return 0;
  }

  @Override
  public Map<String, FieldArray> initial(InitialReader reader, Entry entry) {
    return reader.smoke(entry);
  }

  @Override
  public Built read(
      Grid grid, SceneFiles files, Numbers numbers, long seed, Map<String, FieldArray> initial) {
    SmokeBuilder smoke = Smoke.on(grid);
    SharedKeys keys = new SharedKeys(root);
    RegionReader regions = new RegionReader(grid.dims(), files, numbers);
    keys.read("advection", e -> smoke.advection(e.oneOf(Advection.class)));
    keys.read("viscosity", e -> smoke.viscosity(numbers.number(e)));
    keys.read("diffusivity", e -> smoke.diffusivity(numbers.number(e)));
    keys.read("vorticity_confinement", e -> smoke.vorticityConfinement(numbers.number(e)));
    keys.read("force", e -> smoke.force(numbers.vector(e, grid.dims())));
    keys.read("damping", e -> smoke.damping(numbers.number(e)));
    keys.read("solver", e -> smoke.solver(SharedKeys.solver(e, grid, false)));
    keys.read("boundaries", e -> smoke.boundaries(BoundaryReader.read(e, grid, numbers)));
    keys.readEach("obstacles", item -> smoke.obstacle(regions.obstacle(item)));
    keys.readEach("sources", item -> smoke.source(regions.source(item)));
    for (Scalar scalar : Scalar.values()) {
      root.find("buoyancy")
          .flatMap(section -> section.allow("density", "temperature").find(scalar.toString()))
          .ifPresent(
              acceleration ->
                  acceleration.blame(
                      () -> smoke.buoyancy(scalar, numbers.vector(acceleration, grid.dims()))));
    }
    if (initial.containsKey(Scalar.TEMPERATURE.toString())) {
      smoke.carry(Scalar.TEMPERATURE);
    }
    Domain domain = smoke.build().domain();
    List<String> warnings = new ArrayList<>();
    for (Scalar scalar : Scalar.values()) {
      root.find("ambient")
          .flatMap(section -> section.allow("density", "temperature").find(scalar.toString()))
          .ifPresent(value -> value.blame(() -> smoke.ambient(scalar, numbers.number(value))));
      Background.of(root, scalar, domain, initial)
          .ifPresent(
              value -> {
                smoke.neutral(scalar, Value.of(value));
                warnings.add(
                    root.require("buoyancy", "")
                        .placed(
                            "there is no ambient %s, so buoyancy is measured from %s, which most cells start with. To choose it, add ambient: {%s: %s}"
                                .formatted(scalar, (float) value, scalar, (float) value)));
              });
    }
    Smoke built = smoke.build();
    return new Built(built, built.fluid(), warnings);
  }
}
