package io.streamsbeam.tests.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The modules' direction, read from their poms and sources. */
class ModulesTest {
  /** From the bottom up, each with what it may use besides what those may. */
  private static final Map<String, List<String>> MAY_USE =
      Map.ofEntries(
          Map.entry("sdk", List.of()),
          Map.entry("translator-lib", List.of("sdk")),
          Map.entry("engine", List.of("translator-lib")),
          Map.entry("context-bundle", List.of("translator-lib")),
          Map.entry("context-local", List.of("engine", "context-bundle")),
          Map.entry("context-distributed", List.of("context-bundle")),
          Map.entry("context-sas", List.of("context-distributed")),
          Map.entry("context-flink", List.of("translator-lib")),
          Map.entry("instance", List.of("context-local")),
          Map.entry("cli", List.of("instance", "context-sas")),
          Map.entry("examples", List.of("sdk")));

  static Set<String> modules() {
    return MAY_USE.keySet();
  }

  @Test
  void everyModuleHasItsPlace() throws IOException {
    assertThat(matches("<module>([\\w-]+)</module>", Product.CHECKOUT.resolve("pom.xml")))
        .filteredOn(module -> !Set.of("packaging", "tests").contains(module))
        .containsExactlyInAnyOrderElementsOf(modules());
  }

  @ParameterizedTest
  @MethodSource("modules")
  void dependsOnlyOnModulesBelowIt(String module) throws IOException {
    Path pom = Product.CHECKOUT.resolve(module).resolve("pom.xml");

    assertThat(
            matches(
                "<dependency>\\s*<groupId>io.streamsbeam</groupId>\\s*<artifactId>streams-beam-([\\w-]+)</artifactId>(?!\\s*<scope>test)",
                pom))
        .isSubsetOf(below(module));
  }

  @Test
  void theEngineKnowsNothingOfHttpOrTerminals() throws IOException {
    assertThat(imports("engine"))
        .isNotEmpty()
        .noneMatch(name -> name.matches("(java\\.net\\.http|org\\.apache\\.hc|picocli)\\..*"));
  }

  @Test
  void theExamplesUseOnlyThePublicApi() throws IOException {
    assertThat(imports("examples")).isNotEmpty().noneMatch(name -> name.contains(".internal."));
  }

  private static Set<String> below(String module) {
    Set<String> all = new HashSet<>(MAY_USE.get(module));
    MAY_USE.get(module).forEach(used -> all.addAll(below(used)));
    return all;
  }

  private static List<String> imports(String module) throws IOException {
    List<String> names = new ArrayList<>();
    try (Stream<Path> files = Files.walk(Product.CHECKOUT.resolve(module + "/src/main/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        names.addAll(matches("(?m)^import (?:static )?(.*);", file));
      }
    }
    return names;
  }

  private static List<String> matches(String pattern, Path file) throws IOException {
    return Pattern.compile(pattern)
        .matcher(Files.readString(file))
        .results()
        .map(match -> match.group(1))
        .toList();
  }
}
