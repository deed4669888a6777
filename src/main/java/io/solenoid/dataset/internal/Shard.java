package io.solenoid.dataset.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.step.ParticleArrays;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import org.tensorflow.ndarray.Shape;

/** Writes one run's file, a frame at a time. */
interface Shard extends Closeable {
  String TIME = "time";
  String STEP = "step";
  String VERSION = "version";
  String PARAMETER = "parameter/";

  /** The number of a liquid's particles in each frame. */
  String COUNTS = "counts";

  void add(int step, double time, Map<String, FieldArray> frame) throws IOException;

  /** Closing it before this gives up. */
  void finish() throws IOException;

  /** A frame's array as rows of the run's: particles follow each other, and the rest is stacked. */
  static FieldArray rows(String name, FieldArray array) {
    return ParticleArrays.NAMES.contains(name)
        ? array
        : array.reshape(Shape.of(array.shape()).prepend(1).asArray());
  }
}
