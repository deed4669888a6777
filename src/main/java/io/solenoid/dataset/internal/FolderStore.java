package io.solenoid.dataset.internal;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.format.FolderLock;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** A folder of this machine. */
public record FolderStore(String folder) implements Store {
  @Override
  public Map<String, Long> list() throws IOException {
    Map<String, Long> sizes = new HashMap<>();
    if (Files.isDirectory(Path.of(folder))) {
      try (Stream<Path> files = Files.list(Path.of(folder))) {
        files.forEach(
            file -> sizes.put(String.valueOf(file.getFileName()), file.toFile().length()));
      }
    }
    return sizes;
  }

  @Override
  public Closeable lock() throws IOException {
    return FolderLock.take(Path.of(folder));
  }

  @Override
  public InputStream open(String name) throws IOException {
    return Files.newInputStream(Path.of(folder, name));
  }

  @Override
  public void write(String name, AtomicFile.Contents contents) throws IOException {
    if (!Files.isDirectory(Path.of(folder))) {
      Files.createDirectories(Path.of(folder));
    }
    AtomicFile.writeDurably(Path.of(folder, name), contents);
  }

  @Override
  public void delete(String name) throws IOException {
    Files.deleteIfExists(Path.of(folder, name));
  }

  @Override
  public String toString() {
    return folder;
  }
}
