package io.solenoid;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.testing.Promises;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReleasesTest {
  /** The first half of each file's SHA-256. A new release adds lines here, and changes none. */
  private static final Map<String, String> DIGESTS =
      Map.ofEntries(
          Map.entry("f0de979/api.txt", "73cab0d7826b5b3e7f8ac827a263b0c1"),
          Map.entry("f0de979/api-types.txt", "e6c8e899231ad69817b198a3bf6d285e"),
          Map.entry("f0de979/commands.txt", "bb4fac1d7c2b2f754b17a63135d848a4"),
          Map.entry("f0de979/routes.txt", "54e35bd5aeddc2761ab2504be091ee63"),
          Map.entry("2adea36/api.txt", "301e1b12493163f086b129e56aca6c53"),
          Map.entry("2adea36/commands.txt", "cbc6593dd22aef29ba90e886708f7d94"),
          Map.entry("2adea36/python.txt", "822e1dc7bbdf19da6ee4724d470d5330"),
          Map.entry("2adea36/routes.txt", "62139a3c07655926bbbc304a88270959"));

  @Test
  void theListsOfAReleaseAreNeverEdited() throws IOException, NoSuchAlgorithmException {
    Map<String, String> found = new HashMap<>();
    for (Path file : Promises.releasedFiles()) {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file));
      found.put(
          Promises.RELEASED.relativize(file).toString(), HexFormat.of().formatHex(digest, 0, 16));
    }
    assertThat(found).isEqualTo(DIGESTS);
  }

  @Test
  void aFactIsMissedIfItMovesToAnotherSubject() {
    List<String> promised = List.of("Box", "  kind class", "Axis", "  kind enum");
    assertThat(Promises.missing(promised, List.of("Axis", "  kind class", "Box", "  kind enum")))
        .containsExactly("Box: kind class", "Axis: kind enum");
    assertThat(
            Promises.missing(
                promised, List.of("Axis", "  kind enum", "  more", "Box", "  kind class", "New")))
        .isEmpty();
  }
}
