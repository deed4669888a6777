package io.solenoid;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.solenoid.internal.Internal;
import io.solenoid.internal.fused.FusedOp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** The floors, from the top down. Packages on one floor do not use each other. */
  private static final List<String> FLOORS =
      List.of(
          "cli",
          "app.bench cli.run",
          "app.live",
          "app.tasks app.validate app.compare app.spark",
          "app spark",
          "viewer train",
          "dataset viewer.internal train.internal spark.internal",
          "dataset.internal",
          "scene",
          "scene.internal internal.format",
          "io",
          "internal.render",
          "simulation",
          "simulation.internal smoke liquid",
          "smoke.internal liquid.internal",
          "internal.step",
          "physics",
          "physics.internal",
          "pressure geometry internal.ops",
          "internal.numerics internal.body",
          "internal.solid",
          "internal.pressure internal.boundary internal.shape internal.mesh",
          "internal.fused internal.cuda internal.file",
          "internal.grid",
          "grid",
          "internal.value",
          "internal.tf",
          "internal.program",
          "internal.runtime",
          "internal");

  static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.solenoid");

  private static String packageOf(JavaClass type) {
    return type.getPackageName().replaceFirst("^io\\.solenoid\\.", "");
  }

  private static int floor(JavaClass type) {
    return IntStream.range(0, FLOORS.size())
        .filter(floor -> List.of(FLOORS.get(floor).split(" ", -1)).contains(packageOf(type)))
        .findFirst()
        .orElseThrow(() -> new AssertionError(type + " is on no floor"));
  }

  private static Stream<Dependency> uses() {
    return MAIN.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().startsWith("io.solenoid"))
        .filter(use -> !packageOf(use.getOriginClass()).equals(packageOf(use.getTargetClass())));
  }

  private static String describe(Dependency use) {
    return use.getOriginClass().getName() + " uses " + use.getTargetClass().getName();
  }

  /** It follows that there is no cycle. */
  @Test
  void everyPackageUsesOnlyTheFloorsBelowIt() {
    assertThat(
            uses()
                .filter(use -> floor(use.getTargetClass()) <= floor(use.getOriginClass()))
                .map(ArchitectureTest::describe)
                .distinct())
        .isEmpty();
  }

  @Test
  void theManualShowsTheseFloors() throws IOException {
    List<String> rows =
        Files.readAllLines(Path.of("docs/architecture.md")).stream()
            .dropWhile(line -> !line.startsWith("| packages |"))
            .skip(2)
            .takeWhile(line -> line.startsWith("|"))
            .map(row -> row.split("\\|", -1)[1].replaceAll("[`,]", "").strip())
            .toList();
    assertThat(rows).isEqualTo(FLOORS);
  }

  /** They may draw their pictures with the internal helpers. */
  @Test
  void theTasksUseOnlyThePublicApi() {
    assertThat(
            uses()
                .filter(use -> packageOf(use.getOriginClass()).equals("app.tasks"))
                .filter(
                    use ->
                        packageOf(use.getTargetClass())
                            .matches("(\\w+\\.)?internal(?!\\.(render|file)$).*"))
                .map(ArchitectureTest::describe))
        .isEmpty();
    assertThat(
            MAIN.stream()
                .filter(type -> packageOf(type).equals("app.tasks"))
                .flatMap(type -> type.getAccessesFromSelf().stream())
                .filter(access -> access.getTarget().isAnnotatedWith(Internal.class)))
        .isEmpty();
  }

  @Test
  void fewPublicMembersAreInternal() {
    assertThat(
            MAIN.stream()
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.isAnnotatedWith(Internal.class)))
        .hasSizeBetween(1, 29);
  }

  @Test
  void aFusedOpIsOneClassOneKernelFileAndOneTest() throws IOException {
    List<JavaClass> ops =
        MAIN.stream()
            .filter(type -> type.isAssignableTo(FusedOp.class) && !type.isInterface())
            .toList();
    try (Stream<Path> files = Files.list(Path.of("native/ops"))) {
      // The solve shares its gradient with the solvers in stock ops, in internal.pressure, and a
      // program has no definition of its own.
      assertThat(
              files
                  .map(file -> file.getFileName().toString())
                  .filter(name -> !name.equals("solve.cc") && !name.equals("program.cc")))
          .containsExactlyInAnyOrderElementsOf(
              ops.stream()
                  .map(
                      op ->
                          op.getSimpleName()
                                  .replaceAll("(?<=.)[A-Z]", "_$0")
                                  .toLowerCase(Locale.ROOT)
                              + ".cc")
                  .toList());
    }
    ops.forEach(
        op ->
            assertThat(Path.of("src/test/java", op.getName().replace('.', '/') + "Test.java"))
                .exists());
  }

  /**
   * The others name their reason, through one of the methods of Expr. The tasks cut their rollouts
   * as a user would.
   */
  @Test
  void noGradientIsCutWithoutAReason() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      List<String> cutting = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (Pattern.compile("\"StopGradient\"|tf\\.stopGradient\\(")
            .matcher(Files.readString(file))
            .find()) {
          cutting.add(file.toString());
        }
      }
      assertThat(cutting)
          .isNotEmpty()
          .allMatch(file -> file.matches(".*/(internal/tf/\\w+|app/tasks/\\w+|Solve)\\.java"));
    }
  }

  @Test
  void onlyTheCommandLineNeedsPicocli() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .check(MAIN);
  }

  @Test
  void onlyItsOwnPackagesNeedSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.solenoid..spark..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache..")
        .check(MAIN);
  }
}
