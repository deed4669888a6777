package io.solenoid.io;

import io.solenoid.grid.FieldArray;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** NumPy's {@code .npz} archives: {@code new Npz().put("u", u).write(file)}. */
public final class Npz {
  private static final String SUFFIX = ".npy";

  /** The same arrays always give the same bytes. */
  private static final LocalDateTime TIMESTAMP = LocalDateTime.of(2000, 1, 1, 0, 0);

  private final Map<String, Supplier<byte[]>> entries = new LinkedHashMap<>();

  /** An empty archive to be written. */
  public Npz() {}

  /**
   * Reads all arrays, as {@link Npy} does.
   *
   * @throws BadInputException if the file is missing, damaged or of another type
   */
  public static Map<String, FieldArray> read(Path file) {
    return read(file, name -> true);
  }

  /** Reads the arrays with the wanted names, and does not look at the others. */
  public static Map<String, FieldArray> read(Path file, Predicate<String> wanted) {
    Map<String, FieldArray> arrays = new LinkedHashMap<>();
    try (ZipFile zip = new ZipFile(file.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName().replaceFirst("\\.npy$", "");
        if (!entry.isDirectory() && wanted.test(name)) {
          arrays.put(name, read(zip, entry, file + ": " + name));
        }
      }
    } catch (ZipException e) {
      throw new BadInputException(
          file
              + ": is not a whole .npz archive ("
              + e.getMessage()
              + "). Save it with numpy.savez.",
          e);
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
    return arrays;
  }

  private static FieldArray read(ZipFile zip, ZipEntry entry, String name) throws IOException {
    CRC32 checksum = new CRC32();
    try (InputStream in = new CheckedInputStream(zip.getInputStream(entry), checksum)) {
      FieldArray array = Npy.read(in, name);
      if (in.read() != -1 || checksum.getValue() != entry.getCrc()) {
        throw new ZipException("the checksum of " + entry.getName() + " is wrong");
      }
      return array;
    }
  }

  public Npz put(String name, FieldArray array) {
    entries.put(name, () -> Npy.encode(array));
    return this;
  }

  /** Adds a float64 scalar. */
  public Npz put(String name, double value) {
    return put(name, FieldArray.of(new double[] {value}));
  }

  /** Adds an int32 scalar. */
  public Npz put(String name, int value) {
    entries.put(name, () -> Npy.encode(value));
    return this;
  }

  /** Writes the archive, uncompressed. The file appears whole or not at all. */
  public void write(Path file) throws IOException {
    AtomicFile.write(file, this::writeTo);
  }

  private void writeTo(OutputStream out) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(out)) {
      for (Map.Entry<String, Supplier<byte[]>> array : entries.entrySet()) {
        byte[] bytes = array.getValue().get();
        CRC32 checksum = new CRC32();
        checksum.update(bytes);
        ZipEntry entry = new ZipEntry(array.getKey() + SUFFIX);
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(bytes.length);
        entry.setCrc(checksum.getValue());
        entry.setTimeLocal(TIMESTAMP);
        zip.putNextEntry(entry);
        zip.write(bytes);
      }
    }
  }
}
