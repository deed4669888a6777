package io.solenoid.dataset.internal;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.format.Hdf5File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A run as one HDF5 file, whose arrays have the frames as their first axis. The version and the
 * parameters are its attributes. jHDF writes a file in one go, so the run is held in memory.
 */
final class Hdf5Shard implements Shard {
  private final OutputStream out;
  private final Map<String, Double> parameters;
  private final Map<String, List<Object>> rows = new LinkedHashMap<>();
  private final IntStream.Builder steps = IntStream.builder();
  private final IntStream.Builder counts = IntStream.builder();
  private final DoubleStream.Builder times = DoubleStream.builder();

  Hdf5Shard(OutputStream out, Map<String, Double> parameters) {
    this.out = out;
    this.parameters = parameters;
  }

  @Override
  public void add(int step, double time, Map<String, FieldArray> frame) {
    steps.add(step);
    times.add(time);
    frame.forEach(
        (name, field) -> {
          FieldArray own = Shard.rows(name, field);
          List<Object> all = rows.computeIfAbsent(name, unused -> new ArrayList<>());
          IntStream.range(0, (int) own.shape()[0]).forEach(row -> all.add(nested(own.entry(row))));
          if (name.equals("positions")) {
            counts.add((int) own.shape()[0]);
          }
        });
  }

  /** As arrays of arrays, which is how jHDF takes a shape. */
  private static Object nested(FieldArray array) {
    if (array.shape().length == 1) {
      return array.isFloat64() ? array.toDoubles() : array.toFloats();
    }
    return joined(Lists.of((int) array.shape()[0], i -> nested(array.entry(i))));
  }

  private static Object joined(List<Object> entries) {
    return entries.toArray((Object[]) Array.newInstance(entries.get(0).getClass(), 0));
  }

  @Override
  public void finish() throws IOException {
    Path scratch = Files.createTempFile("solenoid", ".h5");
    try {
      try (WritableHdfFile file = HdfFile.write(scratch)) {
        file.putAttribute(VERSION, Job.VERSION);
        parameters.forEach((name, value) -> file.putAttribute("parameter." + name, value));
        file.putDataset(STEP, steps.build().toArray());
        file.putDataset(TIME, times.build().toArray());
        // jHDF cannot write an array without entries, as of a liquid that never has particles.
        rows.forEach(
            (name, all) -> {
              if (!all.isEmpty()) {
                file.putDataset(name, joined(all));
              }
            });
        if (rows.containsKey("positions")) {
          file.putDataset(COUNTS, counts.build().toArray());
        }
      }
      Files.copy(scratch, out);
    } finally {
      Files.delete(scratch);
    }
  }

  @Override
  public void close() {
    rows.clear();
  }

  static Map<String, FieldArray> read(Path file) {
    Map<String, FieldArray> arrays = new LinkedHashMap<>();
    Hdf5File.read(file, name -> true).forEach((name, array) -> arrays.put(name, array.values()));
    return arrays;
  }
}
