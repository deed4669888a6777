package io.solenoid.dataset.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The size and the SHA-256 of the bytes that pass through it. */
final class Checksum extends DigestOutputStream {
  private long bytes;

  Checksum(OutputStream out) {
    super(out, sha256());
  }

  static Checksum of(InputStream in) throws IOException {
    try (in) {
      Checksum checksum = new Checksum(OutputStream.nullOutputStream());
      in.transferTo(checksum);
      return checksum;
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java has it.", e);
    }
  }

  @Override
  public void write(int value) throws IOException {
    super.write(value);
    bytes++;
  }

  @Override
  public void write(byte[] values, int start, int count) throws IOException {
    super.write(values, start, count);
    bytes += count;
  }

  long bytes() {
    return bytes;
  }

  /** To be called once. */
  String hex() {
    return HexFormat.of().formatHex(digest.digest());
  }
}
