package io.solenoid.scene;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.physics.Advection;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeBuilder;
import java.util.List;

/** Reads the keys of a scene that describe smoke. */
record SmokeReader(Entry root) {
  static final List<String> KEYS =
      List.of(
          "advection",
          "viscosity",
          "diffusivity",
          "buoyancy",
          "force",
          "vorticity_confinement",
          "noise");

  SmokeBuilder smoke(Grid grid, SceneFiles files, Numbers numbers) {
    SmokeBuilder smoke = Smoke.on(grid);
    SharedKeys keys = new SharedKeys(root);
    RegionReader regions = new RegionReader(grid.dims(), files, numbers);
    keys.read("advection", e -> smoke.advection(e.oneOf(Advection.class)));
    keys.read("viscosity", e -> smoke.viscosity(numbers.number(e)));
    keys.read("diffusivity", e -> smoke.diffusivity(numbers.number(e)));
    keys.read("vorticity_confinement", e -> smoke.vorticityConfinement(numbers.number(e)));
    keys.read("force", e -> smoke.force(numbers.vector(e, grid.dims())));
    keys.read("solver", e -> smoke.solver(SharedKeys.solver(e, grid, false)));
    keys.read("boundaries", e -> smoke.boundaries(BoundaryReader.read(e, grid, numbers)));
    keys.readEach("obstacles", item -> smoke.obstacle(regions.obstacle(item)));
    keys.readEach("sources", item -> smoke.source(regions.source(item)));
    for (Scalar scalar : Scalar.values()) {
      root.find("buoyancy")
          .flatMap(section -> section.allow("density", "temperature").find(scalar.toString()))
          .ifPresent(
              acceleration -> smoke.buoyancy(scalar, numbers.vector(acceleration, grid.dims())));
    }
    return smoke;
  }
}
