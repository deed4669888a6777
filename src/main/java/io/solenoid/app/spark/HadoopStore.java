package io.solenoid.app.spark;

import io.solenoid.dataset.internal.Store;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.format.FolderLock;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.util.SerializableConfiguration;

/** A folder in any of Hadoop's file systems. */
record HadoopStore(URI folder, SerializableConfiguration settings) implements Store {
  private FileSystem system() throws IOException {
    FileSystem system = FileSystem.get(folder, settings.value());
    // Its wrapper would put a checksum file beside each of ours.
    return system instanceof LocalFileSystem local ? local.getRawFileSystem() : system;
  }

  private Path path(String name) {
    return new Path(new Path(folder), name);
  }

  @Override
  public Map<String, Long> list() throws IOException {
    Map<String, Long> sizes = new HashMap<>();
    if (system().exists(new Path(folder))) {
      for (FileStatus file : system().listStatus(new Path(folder))) {
        sizes.put(file.getPath().getName(), file.getLen());
      }
    }
    return sizes;
  }

  @Override
  public Closeable lock() throws IOException {
    return system() instanceof RawLocalFileSystem local
        ? FolderLock.take(local.pathToFile(new Path(folder)).toPath())
        : () -> {};
  }

  @Override
  public InputStream open(String name) throws IOException {
    return system().open(path(name));
  }

  @Override
  public void write(String name, AtomicFile.Contents contents) throws IOException {
    put(name, contents, true);
  }

  /**
   * Spark may run two attempts at once, takes the first that ends, and does not wait for the other
   * to stop. So each has its own partial file, and a late one must never touch the finished file.
   */
  @Override
  public boolean add(String name, AtomicFile.Contents contents) throws IOException {
    return put(name, contents, false);
  }

  private boolean put(String name, AtomicFile.Contents contents, boolean replace)
      throws IOException {
    FileSystem system = system();
    Path partial = path(AtomicFile.partialName(name));
    try {
      try (FSDataOutputStream file = system.create(partial)) {
        OutputStream out = new BufferedOutputStream(file, 1 << 16);
        contents.writeTo(out);
        out.flush();
        if (file.hasCapability("hsync")) {
          file.hsync();
        }
      }
      Path file = path(name);
      // The local file system renames over a file. Most others refuse.
      if ((replace || !system.exists(file)) && renamed(system, partial, file)) {
        return true;
      }
      if (!replace && system.exists(file)) {
        return false;
      }
      if (replace && system.delete(file, false) && renamed(system, partial, file)) {
        return true;
      }
      throw new IOException("it could not be renamed");
    } catch (IOException | org.apache.hadoop.fs.FSError e) {
      throw new IOException("Could not write " + path(name) + ": " + e.getMessage(), e);
    } finally {
      system.delete(partial, false);
    }
  }

  private static boolean renamed(FileSystem system, Path from, Path to) throws IOException {
    try {
      return system.rename(from, to);
    } catch (org.apache.hadoop.fs.FileAlreadyExistsException taken) {
      return false;
    }
  }

  @Override
  public void delete(String name) throws IOException {
    system().delete(path(name), false);
  }

  @Override
  public String toString() {
    return new Path(folder).toString();
  }
}
