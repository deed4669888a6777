package io.solenoid.dataset.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.format.Hdf5Library;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * All that decides a dataset's runs. Run i has the seed and the draws of a stream's run i.
 *
 * @param scene its fingerprint
 * @param warmUp the step of the first frame
 */
public record Job(int version, String scene, String format, long seed, int every, int warmUp)
    implements Serializable {
  public static final int VERSION = 1;
  public static final List<String> FORMATS = List.of("npz", "tfrecord", "hdf5");

  String fileOf(int run) {
    return String.format(Locale.ROOT, "run_%06d.%s", run, format.equals("hdf5") ? "h5" : format);
  }

  long seedOf(int run) {
    return Seeds.of(seed, run);
  }

  Shard shard(OutputStream out, int run, Map<String, Double> parameters) {
    return switch (format) {
      case "npz" -> new NpzShard(out, parameters);
      case "hdf5" -> {
        Hdf5Library.require("--format");
        yield new Hdf5Shard(out, parameters);
      }
      default -> new RecordShard(out, run, parameters);
    };
  }

  public Map<String, FieldArray> read(Path file) {
    return switch (format) {
      case "npz" -> NpzShard.read(file);
      case "hdf5" -> {
        Hdf5Library.require(file.toString());
        yield Hdf5Shard.read(file);
      }
      default -> RecordShard.read(file);
    };
  }
}
