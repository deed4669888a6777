package io.solenoid;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import io.solenoid.internal.Internal;
import io.solenoid.testing.Promises;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Whatever is public is a promise, so none of it may appear or vanish by accident. */
class ApiTest {
  private static boolean isApi(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && !type.getPackageName().matches("io\\.solenoid\\.(app|cli|(\\w+\\.)?internal)\\b.*")
        && type.getEnclosingClass().map(ApiTest::isApi).orElse(true);
  }

  private static boolean isApi(JavaMember member) {
    return member.getModifiers().contains(JavaModifier.PUBLIC)
        && !member.reflect().isSynthetic()
        && !member.isAnnotatedWith(Internal.class);
  }

  private static Stream<JavaClass> types() {
    return ArchitectureTest.MAIN.stream()
        .filter(ApiTest::isApi)
        .sorted(Comparator.comparing(JavaClass::getName));
  }

  private static Stream<String> members(JavaClass type) {
    return type.getMembers().stream()
        .filter(ApiTest::isApi)
        .map(JavaMember::reflect)
        .map(
            member ->
                member instanceof Field field
                    ? field.toGenericString()
                    : ((Executable) member).toGenericString());
  }

  private static String brief(String signature) {
    return signature.replaceAll("\\b([a-z]+\\.)+(?=[A-Z])|public |final ", "");
  }

  /** What a program may rely on beside the members: the kind, the parameters and the supertypes. */
  private static Stream<String> traits(JavaClass type) {
    Class<?> reflected = type.reflect();
    String kind =
        type.isEnum()
            ? "enum"
            : type.isRecord() ? "record" : type.isInterface() ? "interface" : "class";
    List<String> traits = new ArrayList<>(List.of("kind " + kind));
    if (Modifier.isStatic(reflected.getModifiers())) {
      traits.add("kind static");
    }
    if (reflected.isAnnotationPresent(FunctionalInterface.class)) {
      traits.add("kind functional");
    }
    if (!Modifier.isFinal(reflected.getModifiers()) && !reflected.isSealed()) {
      traits.add("kind extensible");
    }
    for (TypeVariable<?> parameter : reflected.getTypeParameters()) {
      traits.add("parameter " + parameter + " " + Arrays.toString(parameter.getBounds()));
    }
    Stream.concat(type.getAllRawSuperclasses().stream(), type.getAllRawInterfaces().stream())
        .filter(supertype -> isApi(supertype) && !supertype.isEquivalentTo(Object.class))
        .filter(supertype -> !type.isEnum() || supertype.getName().startsWith("io.solenoid"))
        .forEach(supertype -> traits.add("supertype " + supertype.getName()));
    Arrays.stream(reflected.getGenericInterfaces())
        .filter(ParameterizedType.class::isInstance)
        .forEach(supertype -> traits.add("supertype " + supertype.getTypeName()));
    return traits.stream().map(trait -> trait.replaceAll("\\[(class|interface) ", "["));
  }

  @Test
  void itKeepsEveryReleaseAndIsWhatTheListPromises() throws IOException {
    List<String> found = new ArrayList<>();
    for (JavaClass type : types().toList()) {
      found.add(type.getName());
      traits(type).map(trait -> "  " + brief(trait)).sorted().forEach(found::add);
      members(type).map(member -> "  " + brief(member)).distinct().sorted().forEach(found::add);
    }
    Promises.assertKept("api", found);
  }

  @Test
  void itMentionsNoHiddenType() {
    List<String> hidden =
        ArchitectureTest.MAIN.stream()
            .filter(type -> !isApi(type))
            .map(type -> type.getName())
            .toList();
    assertThat(
            types()
                .flatMap(ApiTest::members)
                .flatMap(member -> Arrays.stream(member.split("[^\\w.$]+"))))
        .isNotEmpty()
        .doesNotContainAnyElementsOf(hidden);
  }

  @Test
  void theManualListsEveryType() throws IOException {
    assertThat(Files.readString(Path.of("docs/api.md")))
        .contains(
            types()
                .filter(JavaClass::isTopLevelClass)
                .map(type -> "`" + type.getSimpleName() + "`")
                .toList());
  }
}
