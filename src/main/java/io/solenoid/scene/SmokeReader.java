package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.physics.DiffusionScheme;
import io.solenoid.physics.Domain;
import io.solenoid.physics.EddyViscosity;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the keys of a scene that describe smoke. */
record SmokeReader(Entry root) implements FluidReader {
  static final List<String> KEYS =
      List.of(
          "advection",
          "diffusion",
          "diffusivity",
          "buoyancy",
          "ambient",
          "force",
          "damping",
          "vorticity_confinement",
          "noise",
          "turbulence",
          "scalars");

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
    FieldReader fields = new FieldReader(root, files, numbers);
    keys.read("scalars", e -> scalars(e, smoke, fields));
    keys.read("turbulence", e -> turbulence(e, smoke, fields));
    keys.read("advection", e -> smoke.advection(e.oneOf(Advection.class)));
    keys.read("viscosity", e -> smoke.viscosity(fields.number(e)));
    keys.read("diffusivity", e -> smoke.diffusivity(fields.number(e)));
    keys.read("vorticity_confinement", e -> smoke.vorticityConfinement(numbers.number(e)));
    keys.read("gravity", e -> smoke.gravity(numbers.vector(e, grid.dims())));
    keys.read("force", e -> smoke.force(fields.vector(e)));
    keys.read("damping", e -> smoke.damping(fields.number(e)));
    keys.read("solver", e -> smoke.solver(SharedKeys.solver(e, grid, false)));
    keys.read("boundaries", e -> smoke.boundaries(new BoundaryReader(fields).read(e, grid)));
    keys.readEach("obstacles", item -> smoke.obstacle(new ObstacleReader(fields).read(item)));
    keys.readEach("sources", item -> smoke.source(new SourceReader(fields).ofSmoke(item)));
    root.find("buoyancy")
        .ifPresent(
            section ->
                fields.eachScalar(
                    section.allow(fields.scalarsAnd()),
                    (scalar, acceleration) ->
                        smoke.buoyancy(scalar, numbers.vector(acceleration, grid.dims()))));
    if (initial.containsKey(Scalar.TEMPERATURE.toString())) {
      smoke.carry(Scalar.TEMPERATURE);
    }
    keys.read("diffusion", e -> smoke.diffusion(e.oneOf(DiffusionScheme.class)).build());
    Domain domain = smoke.build().domain();
    List<String> warnings = new ArrayList<>();
    if (root.find("gravity").isPresent() && !domain.geometry().hasFreeBodies()) {
      warnings.add(
          root.require("gravity", "")
              .placed(
                  "in smoke this acts on free bodies alone, and there is none. Add fluid: liquid,"
                      + " make an obstacle free, or use buoyancy."));
    }
    root.find("ambient")
        .ifPresent(
            section ->
                fields.eachScalar(
                    section.allow(fields.scalarsAnd()),
                    (scalar, value) -> smoke.ambient(scalar, numbers.number(value))));
    for (String scalar : fields.scalars()) {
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

  /** Each name, with nothing or with its {@code diffusivity}. */
  private static SmokeBuilder scalars(Entry section, SmokeBuilder smoke, FieldReader fields) {
    if (section.kind != Entry.Kind.KEYS) {
      throw section.error(
          "expected names, but found "
              + section.describe()
              + ". Write, say, scalars: {salt: {diffusivity: 0.01}}");
    }
    section.keys.forEach(
        (name, scalar) ->
            scalar.blame(
                () ->
                    (scalar.isEmpty() ? scalar : scalar.allow("diffusivity"))
                        .find("diffusivity")
                        .map(own -> own.blame(() -> smoke.scalar(name, fields.number(own))))
                        .orElseGet(() -> smoke.scalar(name))));
    return smoke;
  }

  /** A model's name; or that name with its constant, and the turbulent {@code prandtl} number. */
  private static SmokeBuilder turbulence(Entry section, SmokeBuilder smoke, FieldReader fields) {
    List<String> models = List.of("smagorinsky", "wale");
    List<String> chosen =
        section.kind == Entry.Kind.TEXT
            ? List.of(section.oneOf(Lists.join(models, List.of("none"))))
            : models.stream()
                .filter(section.allow("smagorinsky", "wale", "prandtl").keys::containsKey)
                .toList();
    if (chosen.size() != 1) {
      throw section.error(
          "needs exactly one of smagorinsky and wale. Write, say, {smagorinsky: 0.17}");
    }
    Optional<Value> constant = section.find(chosen.get(0)).map(fields::number);
    section.find("prandtl").map(fields.numbers()::positive).ifPresent(smoke::turbulentPrandtl);
    return switch (chosen.get(0)) {
      case "smagorinsky" ->
          smoke.eddyViscosity(EddyViscosity.smagorinsky(constant.orElse(Value.of(0.1))));
      case "wale" -> smoke.eddyViscosity(EddyViscosity.wale(constant.orElse(Value.of(0.325))));
      default -> smoke;
    };
  }
}
