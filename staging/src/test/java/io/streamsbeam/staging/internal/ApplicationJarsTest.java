package io.streamsbeam.staging.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.base.internal.Version;
import io.streamsbeam.base.kit.Zips;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.apache.beam.sdk.Pipeline;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplicationJarsTest {
  private static final String RUNNERS =
      "META-INF/services/org.apache.beam.sdk.io.FileSystemRegistrar";

  @TempDir Path folder;

  private ApplicationJars load(Path jar) {
    return ApplicationJars.of(
        List.of(jar), Map.of("STREAMS_BEAM_HOME", folder.resolve("home").toString()));
  }

  @Test
  void aFatJarLosesItsBeamAndKeepsItsConnectors() throws IOException {
    Path fat =
        Zips.write(
            folder.resolve("fat.jar"),
            Map.of(
                "app/Main.class",
                "",
                "org/apache/beam/sdk/io/kafka/KafkaIO.class",
                "",
                "org/apache/beam/sdk/util/Dropped.class",
                "",
                "org/apache/beam/runners/direct/DirectRunner.class",
                "",
                "org/apache/beam/sdk/sdk.properties",
                "version=2.40.0",
                "META-INF/SIGNER.SF",
                "",
                RUNNERS,
                "org.apache.beam.sdk.io.LocalFileSystemRegistrar\r\napp.Files"));

    ApplicationJars jars = load(fat);

    assertThat(jars.warning().orElseThrow()).contains("fat.jar", "2.40.0", Version.beam());
    assertThat(Zips.read(jars.classPath().get(0)))
        .containsOnlyKeys(
            "META-INF/MANIFEST.MF",
            "app/Main.class",
            "org/apache/beam/sdk/io/kafka/KafkaIO.class",
            RUNNERS)
        .containsEntry(RUNNERS, "app.Files\n");
  }

  @Test
  void aRebuiltJarIsCopiedAgain() throws IOException {
    Path fat = folder.resolve("fat.jar");
    Zips.write(fat, Map.of("org/apache/beam/sdk/Pipeline.class", "", "Old.class", ""));
    Path first = load(fat).classPath().get(0);
    assertThat(load(fat).classPath()).containsExactly(first);

    Zips.write(fat, Map.of("org/apache/beam/sdk/Pipeline.class", "", "Newer.class", ""));

    assertThat(Zips.read(load(fat).classPath().get(0))).containsKey("Newer.class");
    assertThat(first).doesNotExist();
  }

  @Test
  void aClassPathIsFollowedButNeverToABeam() throws IOException {
    Path library = Zips.write(folder.resolve("my lib/a+b.jar"), Map.of("A.class", ""));
    Map<String, String> main =
        Map.of(
            "Main.class",
            "",
            "META-INF/MANIFEST.MF",
            "Class-Path: my%20lib/a+b.jar app.jar core.jar\n");
    Path app = Zips.write(folder.resolve("app.jar"), main);
    assertThat(load(app).classPath()).containsExactly(app.toRealPath(), library.toRealPath());

    Zips.write(folder.resolve("core.jar"), Map.of("org/apache/beam/sdk/Pipeline.class", ""));

    List<Path> classPath = load(app).classPath();
    assertThat(classPath).hasSize(2).endsWith(library.toRealPath());
    assertThat(Zips.read(classPath.get(0)).get("META-INF/MANIFEST.MF"))
        .doesNotContain("Class-Path");
  }

  @Test
  void everyClassOfBeamsCoreCountsAsCore() throws Exception {
    File core =
        new File(Pipeline.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    try (JarFile jar = new JarFile(core)) {
      assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.matches("org/.*\\.class")))
          .isNotEmpty()
          .filteredOn(name -> !HiddenClasses.hidesEntry(name))
          .isEmpty();
    }
  }

  @Test
  void aDamagedJarIsNamed() throws IOException {
    Path broken = Files.writeString(folder.resolve("broken.jar"), "<html>");
    assertThatThrownBy(() -> load(broken)).hasMessageContaining("broken.jar' is not a jar");
  }
}
