package io.streamsbeam.sdk.internal.swift;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.beam.sdk.io.fs.MoveOptions.StandardMoveOptions.IGNORE_MISSING_FILES;
import static org.apache.beam.sdk.io.fs.ResolveOptions.StandardResolveOptions.RESOLVE_DIRECTORY;
import static org.apache.beam.sdk.io.fs.ResolveOptions.StandardResolveOptions.RESOLVE_FILE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.FileIO;
import org.apache.beam.sdk.io.FileSystems;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.io.TextSource;
import org.apache.beam.sdk.io.fs.EmptyMatchTreatment;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.apache.beam.sdk.io.fs.ResourceId;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.ValueProvider.StaticValueProvider;
import org.apache.beam.sdk.transforms.WithTimestamps;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** swift:// through Beam's own API, on a real Swift. */
class SwiftFileSystemTest {
  private TestSwift swift;
  private PipelineOptions options;
  private String root;

  @BeforeEach
  void createContainer() throws IOException {
    swift = new TestSwift();
    options = TestSwift.options();
    root = swift.id("").toString();
    FileSystems.setDefaultPipelineOptions(options);
  }

  private void put(String name, String text) throws IOException {
    TestSwift.write(swift.store, swift.id(name), text.getBytes(UTF_8));
  }

  private String get(String name) throws IOException {
    return new String(TestSwift.read(swift.store, swift.id(name)), UTF_8);
  }

  private ResourceId file(String name) {
    return FileSystems.matchNewResource(root + name, false);
  }

  private List<String> match(String glob) throws IOException {
    return FileSystems.match(root + glob, EmptyMatchTreatment.ALLOW).metadata().stream()
        .map(found -> found.resourceId().toString().substring(root.length()))
        .toList();
  }

  @Test
  void slashesMakeLogicalDirectories() throws IOException {
    put("dir/nested.txt", "x");
    ResourceId directory = FileSystems.matchNewResource(root + "dir", true);

    assertThat(directory).hasToString(root + "dir/");
    assertThat(directory.getFilename()).isEqualTo("dir");
    assertThat(directory.resolve("nested.txt", RESOLVE_FILE)).isEqualTo(file("dir/nested.txt"));
    assertThat(file("dir/nested.txt").getCurrentDirectory()).isEqualTo(directory);
    assertThat(directory.resolve("..", RESOLVE_DIRECTORY)).hasToString(root);
    assertThatThrownBy(() -> FileSystems.match(root + "dir/").metadata())
        .hasMessageContaining("dir/*");
    assertThatThrownBy(() -> FileSystems.match("swift:///a")).hasMessageContaining("no container");

    FileSystems.delete(List.of(directory, swift.id("")));
    assertThat(swift.names()).containsExactly("dir/nested.txt");
  }

  @Test
  void oddNamesComeBackAsWritten() throws IOException {
    List<String> names =
        List.of(
            "a b+c", "50%25 %", "é😀", "what?", "#1&x=y", "[1]*{a}", "a//b/../c", "/lead", "b\\n");
    for (String name : names) {
      put("old" + name, name);
      FileSystems.rename(List.of(file("old" + name)), List.of(file(name)));
    }

    assertThat(match("**")).containsExactlyInAnyOrderElementsOf(names);
    for (String name : names) {
      assertThat(match(name)).containsExactly(name);
      assertThat(get(name)).isEqualTo(name);
    }
  }

  @Test
  void globsReadEveryPageOfAListing() throws IOException {
    // The tests' server lists 20 names a page.
    List<String> names = IntStream.range(10, 35).mapToObj(n -> "in/é +" + n + ".txt").toList();
    for (String name : names) {
      put(name, name);
    }
    put("in/deep/z.txt", "");

    assertThat(match("in/*.txt")).isEqualTo(names);
    assertThat(match("in/**.txt")).hasSize(26);
    assertThat(match("in/é +{1,3}[2-3].t?t")).hasSize(4);
    assertThat(match("out/*")).isEmpty();
    assertThat(FileSystems.match(root + "in/*10.txt").metadata())
        .containsExactly(FileSystems.matchSingleFileSpec(root + names.get(0)));
    assertThat(FileSystems.match(root + "absent").status()).isEqualTo(MatchResult.Status.NOT_FOUND);
  }

  @Test
  void objectsAreCopiedRenamedAndDeleted() throws IOException {
    put("a", "text");

    FileSystems.copy(List.of(file("a")), List.of(file("b")));
    FileSystems.rename(List.of(file("b"), file("a")), List.of(file("c"), file("a")));
    FileSystems.rename(List.of(file("b")), List.of(file("c")), IGNORE_MISSING_FILES);
    assertThatThrownBy(() -> FileSystems.rename(List.of(file("b")), List.of(file("c"))))
        .isInstanceOf(FileNotFoundException.class);
    assertThat(swift.names()).containsExactly("a", "c");

    FileSystems.delete(List.of(file("a"), file("absent")), IGNORE_MISSING_FILES);
    assertThat(swift.names()).containsExactly("c");
    assertThat(get("c")).isEqualTo("text");
  }

  @Test
  void aTextFileSplitsAcrossItsSegments() throws Exception {
    List<String> lines = IntStream.range(0, 60_000).mapToObj(n -> "line " + n).toList();
    put("lines?.txt", String.join("\n", lines));
    TextSource source =
        new TextSource(StaticValueProvider.of(root + "*"), EmptyMatchTreatment.DISALLOW, null);

    List<? extends BoundedSource<String>> parts = source.split(150_000, options);
    List<String> read = new ArrayList<>();
    for (BoundedSource<String> part : parts) {
      try (BoundedSource.BoundedReader<String> reader = part.createReader(options)) {
        for (boolean more = reader.start(); more; more = reader.advance()) {
          read.add(reader.getCurrent());
        }
      }
    }

    assertThat(parts).hasSizeGreaterThan(3);
    assertThat(read).isEqualTo(lines);
  }

  @Test
  void pipelinesWriteShardsAndWindowsAndLeaveNothingElse() throws IOException {
    put("in.txt", "1\n2\n61\n");
    Pipeline pipeline = Pipeline.create(options);
    var lines =
        pipeline
            .apply(FileIO.match().filepattern(root + "*.txt"))
            .apply(FileIO.readMatches())
            .apply(TextIO.readFiles());
    lines.apply(TextIO.write().to(root + "shards #1/out").withNumShards(2));
    lines
        .apply(WithTimestamps.of(line -> Instant.ofEpochSecond(Long.parseLong(line))))
        .apply(Window.into(FixedWindows.of(Duration.standardMinutes(1))))
        .apply(FileIO.<String>write().via(TextIO.sink()).to(root + "windows/").withNumShards(1));

    pipeline.run().waitUntilFinish();

    assertThat((get("shards #1/out-00000-of-00002") + get("shards #1/out-00001-of-00002")).lines())
        .containsExactlyInAnyOrder("1", "2", "61");
    List<String> windows = match("windows/*");
    assertThat(get(windows.get(0)).lines()).containsExactlyInAnyOrder("1", "2");
    assertThat(get(windows.get(1))).isEqualTo("61\n");
    assertThat(swift.names()).hasSize(5);
  }

  @Test
  void aMissingContainerIsNamedEvenUnderAGlob() {
    ResourceId object = FileSystems.matchNewResource("swift://nowhere/a", false);

    assertThatThrownBy(() -> FileSystems.match("swift://nowhere/*", EmptyMatchTreatment.ALLOW))
        .hasMessageContaining("The container 'nowhere'");
    assertThatThrownBy(() -> FileSystems.open(object)).hasMessageContaining("container 'nowhere'");
    assertThatThrownBy(() -> FileSystems.create(object, "text/plain"))
        .hasMessageContaining("container 'nowhere'");
  }
}
