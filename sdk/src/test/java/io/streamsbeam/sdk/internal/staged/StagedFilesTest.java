package io.streamsbeam.sdk.internal.staged;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.FilesToStage;
import io.streamsbeam.sdk.internal.StagedFileOptions;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StagedFilesTest {
  @TempDir Path folder;

  @BeforeEach
  void writeSources() throws IOException {
    Files.writeString(folder.resolve("a, b.txt"), "first");
    Files.createDirectories(folder.resolve("tree/sub"));
    Files.writeString(folder.resolve("tree/sub/c.txt"), "second");
  }

  /** As on a command line, where Beam splits the value at its commas. */
  private PipelineOptions options(String json) {
    String value = json.replace('`', '"').replace("$", folder.toString());
    return PipelineOptionsFactory.fromArgs("--filesToStage=" + value).create();
  }

  @Test
  void stagesFilesAndFoldersWhateverTheirNamesHold() {
    assertThat(FilesToStage.of(options("{`$/a, b.txt`: `./in//é,,x`, `$/tree/`: `streams://t`}")))
        .containsExactly(
            entry("in/é,,x", folder.resolve("a, b.txt")),
            entry("t/sub/c.txt", folder.resolve("tree/sub/c.txt")));
    assertThat(FilesToStage.of(options("{`$/a, b.txt`: `in/`}"))).containsOnlyKeys("in/a, b.txt");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{`$/none`:`x`}|none' does not exist",
        "{`$/a, b.txt`:`x/../../y`}|'x/../../y' leaves the bundle",
        "{`$/a, b.txt`:`/etc/y`}|'/etc/y' leaves the bundle",
        "{`$/tree`:`..`}|leaves the bundle",
        "{`$/a, b.txt`:``}|has no destination",
        "{`$/a, b.txt`:[]}|must be a text",
        "{`$/a, b.txt`:`x`,`$/tree/sub/c.txt`:`./x`}|both have the destination 'x'",
        "{`$/a, b.txt`:`x`,`$/tree`:`x`}|both a file and a folder",
        "{`$/tree`:`x`,`$/a, b.txt`:`x`}|both a file and a folder",
        "{a:b,c:d}|Its value is '{a:b,c:d}'",
        "a.jar,b.jar|--jarsToStage"
      })
  void refusesBadInputByName(String json, String message) {
    assertThatThrownBy(() -> FilesToStage.of(options(json)))
        .isInstanceOf(StreamsException.class)
        .hasMessageContaining(message);
  }

  @Test
  void matchesAndReadsButDoesNotWrite() throws IOException {
    FileSystems.setDefaultPipelineOptions(options("{`$/a, b.txt`:`in/[a].txt`,`$/tree`:`in`}"));

    assertThat(matches("streams://in/*.txt")).containsExactly("streams://in/[a].txt");
    assertThat(matches("streams://in/[a].txt")).containsExactly("streams://in/[a].txt");
    assertThat(matches("streams://**")).hasSize(2);
    assertThat(readFrom(2, "streams://in/sub/c.txt")).isEqualTo("cond");
    assertThatThrownBy(() -> matches("streams://in/d.txt"))
        .hasMessageContaining("--filesToStage, which has in/[a].txt, in/sub/c.txt.");
    assertThatThrownBy(
            () ->
                FileSystems.create(
                    FileSystems.matchNewResource("streams://out", false), "text/plain"))
        .hasMessageContaining("read-only");
  }

  @Test
  void readsAndSeeksInAResourceOfAJar() throws IOException {
    Path jar = folder.resolve("files.jar");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new ZipEntry("files/0"));
      out.write("packed".getBytes(StandardCharsets.UTF_8));
    }
    StagedFileOptions options = PipelineOptionsFactory.as(StagedFileOptions.class);
    options.setStagedFiles(Map.of("in.txt", "files/0"));
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, before)) {
      Thread.currentThread().setContextClassLoader(loader);
      FileSystems.setDefaultPipelineOptions(options);
      assertThat(FileSystems.matchSingleFileSpec("streams://in.txt").sizeBytes()).isEqualTo(6);
      assertThat(readFrom(1, "streams://in.txt")).isEqualTo("acked");
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  private static List<String> matches(String spec) throws IOException {
    return FileSystems.match(spec).metadata().stream().map(m -> m.resourceId().toString()).toList();
  }

  private static String readFrom(long position, String spec) throws IOException {
    MatchResult.Metadata file = FileSystems.matchSingleFileSpec(spec);
    try (SeekableByteChannel channel = (SeekableByteChannel) FileSystems.open(file.resourceId())) {
      channel.position(file.sizeBytes()).position(position);
      return new String(Channels.newInputStream(channel).readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
