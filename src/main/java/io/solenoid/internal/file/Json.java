package io.solenoid.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.util.Optional;

/** JSON as Solenoid writes it: indented, with keys in snake case. */
public final class Json {
  private static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .disableHtmlEscaping()
          .setPrettyPrinting()
          .create();

  private Json() {}

  public static byte[] encode(Object value) {
    return (GSON.toJson(value) + "\n").getBytes(UTF_8);
  }

  /** Nothing if the bytes are not such a record. One that lacks a key has null for it. */
  public static <R> Optional<R> decode(byte[] bytes, Class<R> type) {
    try {
      return Optional.ofNullable(
          GSON.fromJson(new String(bytes, UTF_8).replaceFirst("^\uFEFF", ""), type));
    } catch (RuntimeException malformed) {
      return Optional.empty();
    }
  }
}
