package io.solenoid.internal.format;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntBinaryOperator;
import java.util.function.IntFunction;
import org.tensorflow.ndarray.Shape;

/**
 * Reads a grid that PhiFlow 3 saved with {@code field.write}. Its axes are matched by their names.
 * The file's extrapolation is pickled, so it is never read.
 */
public final class PhiFlowFile {
  private static final List<String> AXES = List.of("x", "y", "z");

  private final Path file;
  private final Grid grid;
  private final List<String> names;
  private final boolean staggered;
  private final FieldArray data;

  private PhiFlowFile(
      Path file, Grid grid, List<String> names, boolean staggered, FieldArray data) {
    this.file = file;
    this.grid = grid;
    this.names = names;
    this.staggered = staggered;
    this.data = data;
  }

  /** Nothing if the archive is not PhiFlow's. */
  public static Optional<PhiFlowFile> read(Path file, Grid grid) {
    Map<String, List<String>> texts =
        Npz.readTexts(file, Set.of("dim_names", "field_type")::contains);
    if (texts.isEmpty()) {
      return Optional.empty();
    }
    FieldArray data = Npz.read(file, "data"::equals).get("data");
    List<String> names = texts.getOrDefault("dim_names", List.of());
    if (data == null || data.shape().length != names.size() || !texts.containsKey("field_type")) {
      throw new BadInputException(
          file + ": is not a whole PhiFlow grid. Save it again with field.write.");
    }
    PhiFlowFile field =
        new PhiFlowFile(file, grid, names, texts.containsValue(List.of("StaggeredGrid")), data);
    field.check();
    return Optional.of(field);
  }

  private void check() {
    Map<String, Long> wanted = new TreeMap<>();
    Map<String, Long> found = new TreeMap<>();
    for (int a = 0; a < grid.dims(); a++) {
      wanted.put(AXES.get(a), (long) grid.cells(a));
    }
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      long size = data.shape()[i];
      if (AXES.contains(name) || (size != 1 && !(name.equals("vector") && size == grid.dims()))) {
        found.merge(name, size - (staggered && AXES.contains(name) ? 1 : 0), Long::sum);
      }
    }
    if (!found.equals(wanted) || (staggered && !isVector())) {
      throw new BadInputException(
          "%s: the field has the cells %s, but the scene has %s. Resample it, and save one batch entry with the axes x, y and z."
              .formatted(file, found, wanted));
    }
    if (isVector() && !staggered && !spatial().equals(AXES.subList(0, grid.dims()))) {
      throw new BadInputException(
          file
              + ": the order of this vector's components is not known. Save it as a"
              + " StaggeredGrid.");
    }
  }

  private List<String> spatial() {
    return names.stream().filter(AXES::contains).toList();
  }

  public boolean isVector() {
    return names.contains("vector") && data.shape()[names.indexOf("vector")] > 1;
  }

  /** A scalar field as {@code [z, y, x]}. */
  public FieldArray scalar() {
    return gather(grid.cellShape(), 0, (axis, i) -> i);
  }

  /**
   * The staggered components by their names. Those of a centred vector are averaged to the faces.
   */
  public Map<String, FieldArray> velocity() {
    Map<String, FieldArray> components = new LinkedHashMap<>();
    for (int a = 0; a < grid.dims(); a++) {
      int own = a;
      int component = spatial().indexOf(AXES.get(a));
      IntFunction<double[]> side =
          back ->
              gather(
                      grid.faceShape(own),
                      component,
                      (axis, i) ->
                          axis != own || staggered
                              ? i
                              : Math.max(0, Math.min(i - back, grid.cells(own) - 1)))
                  .toDoubles();
      double[] below = side.apply(1);
      double[] above = side.apply(0);
      Arrays.setAll(above, i -> (below[i] + above[i]) / 2);
      components.put(Velocity.name(a), FieldArray.of(above, grid.faceShape(a)));
    }
    return components;
  }

  /** An array of ours, given the file's index along each axis for each of our own. */
  private FieldArray gather(long[] shape, int component, IntBinaryOperator index) {
    long[] sizes = data.shape();
    Map<String, Integer> strides = new HashMap<>();
    for (int i = sizes.length - 1, stride = 1; i >= 0; stride *= (int) sizes[i--]) {
      strides.put(names.get(i), stride);
    }
    int[] steps = AXES.stream().mapToInt(name -> strides.getOrDefault(name, 0)).toArray();
    int first = component * strides.getOrDefault("vector", 0);
    double[] source = data.toDoubles();
    double[] values = new double[(int) Shape.of(shape).size()];
    for (int at = 0; at < values.length; at++) {
      int from = first;
      for (int a = 0, rest = at; a < shape.length; rest /= (int) shape[shape.length - 1 - a++]) {
        from += steps[a] * index.applyAsInt(a, rest % (int) shape[shape.length - 1 - a]);
      }
      values[at] = source[from];
    }
    return FieldArray.of(values, shape);
  }
}
