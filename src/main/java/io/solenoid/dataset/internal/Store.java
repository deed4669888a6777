package io.solenoid.dataset.internal;

import io.solenoid.internal.file.AtomicFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Map;

/** A folder of files that appear whole or not at all. */
public interface Store extends Serializable {
  /** The size of each file by its name; nothing if there is no folder yet. */
  Map<String, Long> list() throws IOException;

  /**
   * Keeps other writers out of the folder until the result is closed, where the file system has
   * locks.
   */
  Closeable lock() throws IOException;

  InputStream open(String name) throws IOException;

  /** Creates the folder if need be, and replaces any file of this name. */
  void write(String name, AtomicFile.Contents contents) throws IOException;

  /**
   * As {@link #write}, but if another attempt has finished this file, that may stay: then false.
   */
  default boolean add(String name, AtomicFile.Contents contents) throws IOException {
    write(name, contents);
    return true;
  }

  void delete(String name) throws IOException;

  default byte[] read(String name) throws IOException {
    try (InputStream in = open(name)) {
      return in.readAllBytes();
    }
  }
}
