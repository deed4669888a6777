package io.solenoid.scene;

import io.solenoid.geometry.DistanceField;
import io.solenoid.geometry.Mesh;
import io.solenoid.geometry.Region;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.io.BadInputException;
import io.solenoid.io.MeshFile;
import io.solenoid.io.Npy;
import io.solenoid.io.Npz;
import io.solenoid.io.PictureMask;
import io.solenoid.simulation.ParticleArrays;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.CRC32;

/** Reads the arrays that a scene names. Their paths are relative to the scene's folder. */
final class SceneFiles {
  /** A frame holds these too, and may serve as a start. */
  private static final Set<String> IGNORED = Set.of("pressure", "time", "version");

  private final Path scene;
  private final Grid grid;
  private final List<Path> paths = new ArrayList<>();
  private final Map<Entry, FieldArray> arrays = new HashMap<>();
  private final Map<Entry, Region> meshes = new HashMap<>();
  private final StringBuilder digest = new StringBuilder();

  SceneFiles(Path scene, Grid grid) {
    this.scene = scene;
    this.grid = grid;
  }

  /** Changes when the contents of any file read so far do. */
  String digest() {
    return digest.toString();
  }

  List<Path> paths() {
    return paths;
  }

  FieldArray mask(Entry entry) {
    boolean picture = entry.text().toLowerCase(Locale.ROOT).endsWith(".png");
    return cells(entry, "the mask", picture ? file -> PictureMask.read(file, grid) : Npy::read);
  }

  Region distances(Entry entry) {
    return DistanceField.of(grid, cells(entry, "the distance field", Npy::read));
  }

  /**
   * A file; or its {@code file}, with the {@code center} and the longest {@code size} to give it.
   */
  Region mesh(Entry entry) {
    if (grid.dims() != 3) {
      throw entry.error("a mesh needs a 3D scene. In 2D, use a mask or a distance field.");
    }
    Entry name =
        entry.kind == Entry.Kind.KEYS
            ? entry.allow("file", "center", "size").require("file", "body.stl")
            : entry;
    return meshes.computeIfAbsent(
        entry,
        unused -> {
          Mesh mesh = read(name, MeshFile::read);
          mesh = entry.find("size").map(Entry::positive).map(mesh::scaledTo).orElse(mesh);
          mesh =
              entry.find("center").map(center -> center.vector(3)).map(mesh::movedTo).orElse(mesh);
          FieldArray distances = checked(name, "the mesh", mesh.distances(grid), grid.cellShape());
          if (Arrays.stream(distances.toDoubles()).allMatch(distance -> distance > 0)) {
            throw entry.error(
                "the mesh covers no cell. Place it with mesh: {file: ..., center: [x, y, z], size:"
                    + " ...}.");
          }
          return DistanceField.of(grid, distances).about(Value.of(mesh.center()));
        });
  }

  private FieldArray cells(Entry entry, String what, Function<Path, FieldArray> reader) {
    return arrays.computeIfAbsent(
        entry, unused -> checked(entry, what, read(entry, reader), grid.cellShape()));
  }

  Map<String, FieldArray> initial(Entry entry) {
    if (entry.kind == Entry.Kind.KEYS) {
      return TaylorGreen.velocity(
          grid, entry.allow("taylor_green").require("taylor_green", "1").number());
    }
    Map<String, long[]> shapes = new LinkedHashMap<>();
    for (int axis = 0; axis < grid.dims(); axis++) {
      shapes.put(Velocity.name(axis), grid.faceShape(axis));
    }
    List.of("density", "temperature").forEach(name -> shapes.put(name, grid.cellShape()));
    Map<String, FieldArray> fields = new LinkedHashMap<>();
    read(entry, file -> Npz.read(file, name -> !IGNORED.contains(name)))
        .forEach(
            (name, array) -> {
              long[] shape = shapes.get(name);
              if (shape == null) {
                throw entry.error(
                    "%s holds '%s', which is no field of a %sD scene. %s"
                        .formatted(
                            entry.text(),
                            name,
                            grid.dims(),
                            Spelling.advise(name, List.copyOf(shapes.keySet()))));
              }
              fields.put(name, checked(entry, "'" + name + "'", array, shape));
            });
    return fields;
  }

  /** The particles of a frame. Its fields on the grid follow from them. */
  Map<String, FieldArray> particles(Entry entry) {
    Map<String, FieldArray> arrays =
        read(entry, file -> Npz.read(file, ParticleArrays.NAMES::contains));
    FieldArray positions = arrays.get("positions");
    if (positions == null) {
      throw entry.error(
          entry.text()
              + " holds no 'positions'. A liquid starts from particles, as a frame has them.");
    }
    long count = positions.size() / grid.dims();
    arrays.forEach(
        (name, array) ->
            checked(
                entry,
                "'" + name + "'",
                array,
                new long[] {
                  count, (long) grid.dims() * (name.equals("affine") ? grid.dims() : 1)
                }));
    return arrays;
  }

  private <R> R read(Entry entry, Function<Path, R> reader) {
    Path file = entry.blame(() -> scene.resolveSibling(entry.text()));
    paths.add(file);
    try {
      return reader.apply(file);
    } catch (BadInputException e) {
      throw entry.error(String.valueOf(e.getMessage()), e);
    }
  }

  private FieldArray checked(Entry entry, String what, FieldArray array, long[] expected) {
    long[] shape = array.shape();
    if (!Arrays.equals(shape, expected)) {
      long[] reversed =
          IntStream.range(0, shape.length).mapToLong(i -> shape[shape.length - 1 - i]).toArray();
      throw entry.error(
          "%s in %s has shape %s, but a %s grid needs %s. %s"
              .formatted(
                  what,
                  entry.text(),
                  Arrays.toString(shape),
                  grid,
                  Arrays.toString(expected),
                  Arrays.equals(reversed, expected)
                      ? "The axes look swapped: transpose it."
                      : "Axes run [z, y, x]; a velocity has one more sample along its own."));
    }
    double[] values = array.toDoubles();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw entry.error(
          what + " in " + entry.text() + " holds NaN or infinity. Replace those values.");
    }
    CRC32 checksum = new CRC32();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES);
    for (double value : values) {
      checksum.update(bytes.putDouble(0, value).array());
    }
    digest.append(what).append(checksum.getValue());
    return array;
  }
}
