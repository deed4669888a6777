package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Seeds;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.LiquidBuilder;
import io.solenoid.liquid.Transfer;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the keys of a scene that describe a liquid. */
record LiquidReader(Entry root) implements FluidReader {
  static final List<String> KEYS =
      List.of("surface_tension", "liquid", "transfer", "jitter", "drains");

  @Override
  public List<String> keys() {
    FluidReader.refuse(
        root, SmokeReader.KEYS, "this key is for smoke, and the fluid is a liquid. Remove it.");
    return KEYS;
  }

  @Override
  public String wrongFluid() {
    return "this needs smoke, but the scene is a liquid. Choose another scene.";
  }

  /** The particles take as much again as the grid. */
  @Override
  public int leastValuesACell() {
    return 48;
  }

  /** No one dt suits liquids of all sizes. */
  @Override
  public double defaultCfl() {
    return 1;
  }

  @Override
  public Map<String, FieldArray> initial(InitialReader reader, Entry entry) {
    return reader.liquid(entry);
  }

  @Override
  public Built read(
      Grid grid, SceneFiles files, Numbers numbers, long seed, Map<String, FieldArray> initial) {
    LiquidBuilder liquid = Liquid.on(grid);
    SharedKeys keys = new SharedKeys(root);
    FieldReader fields = new FieldReader(root, files, numbers);
    RegionReader regions = new RegionReader(fields);
    keys.read("gravity", e -> liquid.gravity(numbers.vector(e, grid.dims())));
    keys.read("viscosity", e -> liquid.viscosity(fields.number(e)));
    keys.read("surface_tension", e -> liquid.surfaceTension(numbers.number(e)));
    keys.read("transfer", e -> liquid.transfer(transfer(e)));
    keys.read("jitter", e -> liquid.jitter(e.number(), Seeds.of(seed, "jitter")));
    keys.read("solver", e -> liquid.solver(SharedKeys.solver(e, grid, true)));
    keys.read("boundaries", e -> liquid.boundaries(new BoundaryReader(fields).read(e, grid)));
    keys.readEach("obstacles", item -> liquid.obstacle(new ObstacleReader(fields).read(item)));
    keys.readEach("sources", item -> liquid.source(new SourceReader(fields).ofLiquid(item)));
    keys.readEach("drains", item -> liquid.drain(regions.region(item)));
    keys.readEach(
        "liquid", item -> liquid.liquid(regions.region(item, "velocity"), regions.velocity(item)));
    Liquid built = liquid.build();
    return new Built(built, built.fluid(), List.of());
  }

  private static Transfer transfer(Entry section) {
    Optional<Entry> type =
        section.kind == Entry.Kind.TEXT
            ? Optional.of(section)
            : section.allow("type", "pic").find("type");
    if (type.filter(name -> name.oneOf(List.of("flip", "apic")).equals("apic")).isEmpty()) {
      return Transfer.flip(section.find("pic").map(Entry::number).orElse(0.01));
    }
    if (section.find("pic").isPresent()) {
      throw section
          .require("pic", "")
          .error("apic has no share of PIC. Remove this, or choose flip.");
    }
    return Transfer.apic();
  }
}
