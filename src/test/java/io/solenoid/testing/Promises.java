package io.solenoid.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The lists of what is promised to users. A list has a line for each subject, such as a type or a
 * command, and below it an indented line for each fact about that subject.
 */
public final class Promises {
  private static final Path CURRENT = Path.of("src/test/resources/io/solenoid");

  /** Holds a folder for each release, with the lists as they were then. */
  public static final Path RELEASED = CURRENT.resolve("released");

  private Promises() {}

  /** Fails if a fact of any release is missing, or if the current list of this name is outdated. */
  public static void assertKept(String name, List<String> found) throws IOException {
    Path now =
        Files.write(Files.createDirectories(Path.of("target")).resolve(name + ".txt"), found);
    List<Path> released =
        releasedFiles().stream()
            .filter(file -> file.getFileName().toString().startsWith(name))
            .toList();
    assertThat(released).isNotEmpty();
    for (Path file : released) {
      assertThat(missing(Files.readAllLines(file), found))
          .as("These were released in %s, so they must stay.", file)
          .isEmpty();
    }
    Path listed = CURRENT.resolve(name + ".txt");
    assertThat(found)
        .as("To promise more, copy %s over %s.", now, listed)
        .containsExactlyElementsOf(Files.readAllLines(listed));
  }

  /** The facts of {@code promised} that {@code found} lacks, each with its subject. */
  public static List<String> missing(List<String> promised, List<String> found) {
    List<String> facts = facts(promised);
    facts.removeAll(facts(found));
    return facts;
  }

  /** The lists of all releases. */
  public static List<Path> releasedFiles() throws IOException {
    try (Stream<Path> files = Files.walk(RELEASED)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  private static List<String> facts(List<String> lines) {
    List<String> facts = new ArrayList<>();
    String subject = "";
    for (String line : lines) {
      subject = line.startsWith(" ") ? subject : line;
      facts.add(line.startsWith(" ") ? subject + ": " + line.strip() : line);
    }
    return facts;
  }
}
