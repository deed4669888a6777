package io.solenoid.dataset.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.Spool;
import io.solenoid.io.Npz;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** A run as one archive, whose arrays have the frames as their first axis. */
final class NpzShard implements Shard {
  private static final long MOST_IN_MEMORY = 16 << 20;

  private final OutputStream out;
  private final Map<String, Double> parameters;
  private final Map<String, Spool> arrays = new LinkedHashMap<>();
  private final IntStream.Builder steps = IntStream.builder();
  private final IntStream.Builder counts = IntStream.builder();

  NpzShard(OutputStream out, Map<String, Double> parameters) {
    this.out = out;
    this.parameters = parameters;
  }

  @Override
  public void add(int step, double time, Map<String, FieldArray> frame) throws IOException {
    steps.add(step);
    add(TIME, FieldArray.of(new double[] {time}));
    for (Map.Entry<String, FieldArray> field : frame.entrySet()) {
      add(field.getKey(), field.getValue());
      if (field.getKey().equals("positions")) {
        counts.add((int) field.getValue().shape()[0]);
      }
    }
  }

  private void add(String name, FieldArray array) throws IOException {
    arrays.computeIfAbsent(name, unused -> new Spool(MOST_IN_MEMORY)).add(Shard.rows(name, array));
  }

  @Override
  public void finish() throws IOException {
    Npz archive = new Npz().put(VERSION, Job.VERSION).put(STEP, steps.build().toArray());
    arrays.forEach(archive::put);
    if (arrays.containsKey("positions")) {
      archive.put(COUNTS, counts.build().toArray());
    }
    parameters.forEach((name, value) -> archive.put(PARAMETER + name, value.doubleValue()));
    archive.writeTo(out);
  }

  @Override
  public void close() throws IOException {
    for (Spool array : arrays.values()) {
      array.close();
    }
  }

  static Map<String, FieldArray> read(Path file) {
    return Npz.read(file, name -> !name.equals(VERSION) && !name.startsWith(PARAMETER));
  }
}
