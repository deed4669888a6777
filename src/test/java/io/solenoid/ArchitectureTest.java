package io.solenoid;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** From the top down. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("cli"),
          List.of("viewer"),
          List.of("compare", "tasks", "validate", "spark"),
          List.of("train"),
          List.of("dataset"),
          List.of("scene", "io"),
          List.of("simulation"),
          List.of("smoke", "liquid"),
          List.of("physics"),
          List.of("pressure"),
          List.of("grid", "geometry"),
          List.of("internal"));

  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.solenoid");

  private static String[] packages(List<List<String>> layers) {
    return layers.stream()
        .flatMap(List::stream)
        .map(name -> "io.solenoid." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void packagesDependDownwardOnly() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(MAIN);
    for (int layer = 1; layer < LAYERS.size(); layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(layer, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, layer)))
          .check(MAIN);
    }
    slices().matching("io.solenoid.(*)..").should().beFreeOfCycles().check(MAIN);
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
  void onlyItsOwnPackageNeedsSpark() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.solenoid.spark")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache..")
        .check(MAIN);
  }
}
