package io.solenoid.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** TensorFlow's record files: each length and each record is followed by its masked CRC-32C. */
public final class TfRecords {
  private TfRecords() {}

  public static void write(OutputStream out, byte[] record) throws IOException {
    byte[] length = littleEndian(Long.BYTES).putLong(record.length).array();
    for (byte[] part : List.of(length, record)) {
      out.write(part);
      out.write(checksum(part));
    }
  }

  /** The next record, or null at the end. */
  public static byte @Nullable [] read(InputStream in) throws IOException {
    byte[] length = in.readNBytes(Long.BYTES);
    if (length.length == 0) {
      return null;
    }
    long size = littleEndian(Long.BYTES).put(checked(in, length)).getLong(0);
    return checked(in, in.readNBytes((int) Math.max(0, Math.min(size, Integer.MAX_VALUE - 8))));
  }

  private static byte[] checked(InputStream in, byte[] part) throws IOException {
    if (!Arrays.equals(in.readNBytes(Integer.BYTES), checksum(part))) {
      throw new IOException("a record is cut short, or its checksum is wrong");
    }
    return part;
  }

  private static byte[] checksum(byte[] part) {
    CRC32C checksum = new CRC32C();
    checksum.update(part);
    return littleEndian(Integer.BYTES)
        .putInt(Integer.rotateRight((int) checksum.getValue(), 15) + 0xa282ead8)
        .array();
  }

  private static ByteBuffer littleEndian(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
