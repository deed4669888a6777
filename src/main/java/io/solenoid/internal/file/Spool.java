package io.solenoid.internal.file;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.grid.FieldArrays;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An array that grows along its first axis. What exceeds a limit waits in a temporary file. */
public final class Spool implements Closeable {
  private final long mostInMemory;
  private final List<byte[]> held = new ArrayList<>();
  private long heldBytes;
  private @Nullable FileChannel overflow;
  private String type = "<f4";
  private long[] shape = {0};

  public Spool(long mostInMemory) {
    this.mostInMemory = mostInMemory;
  }

  /** The rows have the type and the other axes of those before. */
  public void add(FieldArray rows) throws IOException {
    long before = shape[0];
    type = NpyWriter.typeOf(rows);
    shape = rows.shape();
    shape[0] += before;
    byte[] bytes = FieldArrays.toBytes(rows);
    if (overflow == null && heldBytes + bytes.length <= mostInMemory) {
      held.add(bytes);
      heldBytes += bytes.length;
      return;
    }
    if (overflow == null) {
      // On Linux and macOS its name goes at once, so a kill leaves nothing behind.
      overflow =
          FileChannel.open(
              Files.createTempFile("solenoid", ".spool"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    Channels.newOutputStream(overflow).write(bytes);
  }

  /** As an {@code .npy} file. */
  public void writeTo(OutputStream out) throws IOException {
    out.write(NpyWriter.header(type, shape));
    for (byte[] bytes : held) {
      out.write(bytes);
    }
    if (overflow != null) {
      new BufferedInputStream(Channels.newInputStream(overflow.position(0)), 1 << 20)
          .transferTo(out);
    }
  }

  @Override
  public void close() throws IOException {
    if (overflow != null) {
      overflow.close();
    }
  }
}
