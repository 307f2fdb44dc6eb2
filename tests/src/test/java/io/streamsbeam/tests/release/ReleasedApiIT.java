package io.streamsbeam.tests.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.Product;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each artifact that users compile against, with what it brings, still has the release's API. */
final class ReleasedApiIT {
  private static Release release;

  @BeforeAll
  static void buildTheRelease() throws IOException {
    release = Release.build();
  }

  @ParameterizedTest
  @CsvSource({"sdk, sdk.io.Topic", "context-local, translator.context.StreamsContext"})
  void aMavenArtifactKeepsItsApi(String module, String sample) throws IOException {
    Path folder = release.checkout().resolve(module);
    List<Path> before = new ArrayList<>(listed(folder.resolve(Release.CLASS_PATH_FILE)));
    before.add(folder.resolve("target/streams-beam-" + module + "-1.0.0.jar"));

    assertKept(
        before, listed(Product.CHECKOUT.resolve("tests/target/class-paths/" + module)), sample);
  }

  @ParameterizedTest
  @CsvSource({"sdk, sdk.io.Topic", "translation, context.distributed.DistributedContext"})
  void anInstalledJarKeepsItsApi(String name, String sample) throws IOException {
    String jar = "com.ibm.streams.beam/lib/com.ibm.streams.beam." + name + ".jar";

    assertKept(
        reachedFrom(release.installation().resolve(jar)),
        reachedFrom(Product.INSTALLATION.resolve(jar)),
        sample);
  }

  private static void assertKept(List<Path> before, List<Path> after, String sample) {
    ApiChanges changes = ApiChanges.between(before, after);

    assertThat(changes.compared())
        .contains("io.streamsbeam." + sample)
        .noneMatch(name -> name.contains(".internal."));
    assertThat(changes.breaks()).isEmpty();
  }

  private static List<Path> listed(Path file) throws IOException {
    return Stream.of(Files.readString(file).split(File.pathSeparator)).map(Path::of).toList();
  }

  /** The jar and all that manifests add to it. */
  private static List<Path> reachedFrom(Path first) throws IOException {
    List<Path> jars = new ArrayList<>(List.of(first));
    for (int i = 0; i < jars.size(); i++) {
      try (JarFile jar = new JarFile(jars.get(i).toFile())) {
        Manifest manifest = Objects.requireNonNullElseGet(jar.getManifest(), Manifest::new);
        String names = manifest.getMainAttributes().getValue("Class-Path");
        for (String name : Objects.toString(names, "").split(" ", -1)) {
          Path next = jars.get(i).resolveSibling(name).normalize();
          if (Files.isRegularFile(next) && !jars.contains(next)) {
            jars.add(next);
          }
        }
      }
    }
    return jars;
  }
}
