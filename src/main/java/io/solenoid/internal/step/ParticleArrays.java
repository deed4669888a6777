package io.solenoid.internal.step;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.grid.FieldArrays;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Between a state's particles, {@code [rows, count]} with some that are not present, and a frame's,
 * {@code [particles, rows]}.
 */
public final class ParticleArrays {
  public static final String POSITIONS = "positions";
  public static final String VELOCITIES = "velocities";
  public static final String PRESENT = "present";
  public static final String AFFINE = "affine";

  /** The fields that frames hold a particle at a time. */
  public static final Set<String> NAMES = Set.of(POSITIONS, VELOCITIES, AFFINE);

  private ParticleArrays() {}

  /** One entry's fields as a frame has them. Without particles, they stay as they are. */
  public static Map<String, FieldArray> toFrame(
      Map<String, FieldArray> fields, @Nullable FieldArray present) {
    if (present == null) {
      return fields;
    }

    float[] kept = present.toFloats();
    int[] columns = IntStream.range(0, kept.length).filter(i -> kept[i] > 0).toArray();
    Map<String, FieldArray> frame = new LinkedHashMap<>(fields);
    frame.remove(PRESENT);
    frame.replaceAll(
        (name, array) -> NAMES.contains(name) ? FieldArrays.transposed(array, columns) : array);
    return frame;
  }

  /** A frame's fields as one entry has them. */
  public static Map<String, FieldArray> fromFrame(Map<String, FieldArray> frame, int count) {
    Map<String, FieldArray> fields = new LinkedHashMap<>(frame);
    fields.replaceAll(
        (name, array) -> {
          if (!NAMES.contains(name)) {
            return array;
          }
          if (array.shape().length != 2 || array.shape()[0] != count) {
            throw new IllegalArgumentException(
                "The %s have shape %s, but need a row for each of %d particles."
                    .formatted(name, Arrays.toString(array.shape()), count));
          }
          return FieldArrays.transposed(
              array, IntStream.range(0, (int) array.shape()[1]).toArray());
        });
    float[] ones = new float[count];
    Arrays.fill(ones, 1);
    fields.put(PRESENT, FieldArray.of(ones, 1, count));
    return fields;
  }

  /** A field of one entry's particles, as a state holds it. */
  public static FieldArray zeros(long rows, int count) {
    return FieldArray.of(new float[Math.toIntExact(rows * count)], 1, rows, count);
  }

  /** Stacks entries. Those of particles first get absent ones, up to the largest count. */
  public static FieldArray stackPadded(List<FieldArray> entries) {
    int most = entries.stream().mapToInt(FieldArray::size).max().orElseThrow();
    return FieldArray.stack(
        entries.stream().map(entry -> entry.size() == most ? entry : padded(entry, most)).toList());
  }

  private static FieldArray padded(FieldArray entry, int size) {
    int rows = (int) entry.shape()[0];
    int count = entry.size() / rows;
    double[] given = entry.toDoubles();
    double[] values = new double[size];
    IntStream.range(0, rows)
        .forEach(row -> System.arraycopy(given, row * count, values, row * (size / rows), count));
    return FieldArrays.inPrecisionOf(FieldArray.of(values, rows, size / rows), entry);
  }
}
