package io.streamsbeam.staging.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.base.kit.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharedLibrariesTest {
  private static final String MAPPER = "com/fasterxml/jackson/databind/ObjectMapper.class";
  private static final String PARSER = "com/fasterxml/jackson/core/JsonParser.class";
  private static final String LOGGER = "org/slf4j/Logger.class";
  private static final String PROVIDERS = "META-INF/services/org.slf4j.spi.SLF4JServiceProvider";

  @TempDir Path folder;
  private final List<Path> runtime = new ArrayList<>();

  @BeforeEach
  void install() throws IOException {
    runtime.add(Zips.write(folder.resolve("ours/jackson-databind-2.18.8.jar"), Map.of(MAPPER, "")));
    runtime.add(Zips.write(folder.resolve("ours/jackson-core-2.18.8.jar"), Map.of(PARSER, "")));
    runtime.add(Zips.write(folder.resolve("ours/slf4j-api-2.0.17.jar"), Map.of(LOGGER, "")));
    runtime.add(
        Zips.write(
            folder.resolve("ours/slf4j-jdk14-2.0.17.jar"), Map.of("org/slf4j/jul/A.class", "")));
  }

  private InspectedJar jar(String name, Map<String, String> entries) throws IOException {
    return InspectedJar.of(Zips.write(folder.resolve(name), entries));
  }

  private List<String> replacedBy(InspectedJar... jars) {
    return new SharedLibraries(runtime, List.of(jars))
        .replaced().stream().map(jar -> Library.at(jar).name()).sorted().toList();
  }

  @Test
  void theNewerOneRunsAndTakesItsFamilyAlong() throws IOException {
    InspectedJar core = jar("core.jar", Map.of(PARSER, ""));

    assertThat(replacedBy(jar("jackson-databind-2.18.10.jar", Map.of(MAPPER, "")), core))
        .containsExactly("jackson-core", "jackson-databind");
    assertThat(replacedBy(jar("jackson-databind-2.9.9.jar", Map.of(MAPPER, "")), core)).isEmpty();
  }

  @Test
  void aRelocatedCopyIsNone() throws IOException {
    assertThat(replacedBy(jar("jackson-databind-2.22.0.jar", Map.of("shaded/" + MAPPER, ""))))
        .isEmpty();
  }

  @Test
  void anOlderJacksonRunsForTheSakeOfItsScalaModuleUnlessItIsTooOld() throws IOException {
    InspectedJar scala =
        jar("scala.jar", Map.of("com/fasterxml/jackson/module/scala/JacksonModule.class", ""));
    InspectedJar tooOld = jar("jackson-databind-2.13.5.jar", Map.of(MAPPER, ""));

    assertThat(replacedBy(jar("jackson-databind-2.15.4.jar", Map.of(MAPPER, "")), scala))
        .containsExactly("jackson-databind");
    assertThat(replacedBy(tooOld, scala)).isEmpty();
    SharedLibraries shared = new SharedLibraries(runtime, List.of(tooOld));
    assertThat(shared.conflictIn("NoSuchMethodError: " + MAPPER).orElseThrow())
        .contains("2.13.5", "2.18.8", "the runner's ran");
    assertThat(shared.conflictIn("NoSuchMethodError: com.example.Other")).isEmpty();
  }

  @Test
  void aBackEndReplacesOursWithTheApiThatItNeeds() throws IOException {
    InspectedJar oldApi = jar("slf4j-api-1.7.36.jar", Map.of(LOGGER, ""));
    InspectedJar binding = jar("old.jar", Map.of("org/slf4j/impl/StaticLoggerBinder.class", ""));

    assertThat(replacedBy(jar("new.jar", Map.of(PROVIDERS, "org.example.Provider"))))
        .containsExactly("slf4j-jdk14");
    assertThat(replacedBy(oldApi, binding)).containsExactly("slf4j-api", "slf4j-jdk14");
    assertThat(replacedBy(oldApi)).isEmpty();
    assertThat(replacedBy(binding)).isEmpty();
    assertThat(replacedBy(jar("jul.jar", Map.of(PROVIDERS, "org.slf4j.jul.JULServiceProvider"))))
        .isEmpty();
  }
}
