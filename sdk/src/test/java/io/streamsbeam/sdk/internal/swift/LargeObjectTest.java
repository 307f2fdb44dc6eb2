package io.streamsbeam.sdk.internal.swift;

import static io.streamsbeam.sdk.internal.swift.TestSwift.read;
import static io.streamsbeam.sdk.internal.swift.TestSwift.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.http.internal.OpenResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeObjectTest {
  /** Four segments, which is one more than a manifest holds here. */
  private final byte[] bytes = new byte[1_000_000];

  private final Random random = new Random(1);
  private TestSwift swift;

  @BeforeEach
  void createContainer() throws IOException {
    swift = new TestSwift();
    random.nextBytes(bytes);
  }

  @Test
  void theSwiftCommandReadsWhatWeWrite(@TempDir Path folder) throws Exception {
    write(swift.store, swift.id("large é?#%+"), bytes);
    write(swift.store, swift.id("dir/small"), new byte[] {1, 2});
    write(swift.store, swift.id("empty"), new byte[0]);

    assertThat(TestSwift.command(folder, "download", swift.container)).contains("large é?#%+ [");

    try (var files = Files.list(folder)) {
      Path large =
          files.filter(f -> f.getFileName().toString().startsWith("large")).findAny().get();
      assertThat(Files.readAllBytes(large)).isEqualTo(bytes);
    }
    assertThat(folder.resolve("dir/small")).hasBinaryContent(new byte[] {1, 2});
    assertThat(folder.resolve("empty")).isEmptyFile();
    assertThat(swift.segments()).hasSize(4 + 2);
  }

  @Test
  void weReadMoveAndDeleteWhatTheSwiftCommandWrites(@TempDir Path folder) throws Exception {
    Files.write(folder.resolve("dynamic"), bytes);
    Files.write(folder.resolve("static"), bytes);
    Files.createDirectory(folder.resolve("marker"));
    TestSwift.command(folder, "upload", "-S", "400000", swift.container, "dynamic", "marker");
    TestSwift.command(folder, "upload", "-S", "400000", "--use-slo", swift.container, "static");

    assertThat(new ObjectMatcher(swift.store.account()).match(swift.id("*")).metadata())
        .extracting(MatchResult.Metadata::sizeBytes)
        .containsExactly(1_000_000L, 1_000_000L);
    for (String name : new String[] {"dynamic", "static"}) {
      assertSeeksAnywhere(swift.id(name));
      swift.store.rename(swift.id(name), swift.id("moved"));
      assertThat(read(swift.store, swift.id("moved"))).isEqualTo(bytes);
    }
    swift.store.delete(swift.id("moved"));
    assertThat(swift.names()).containsExactly("marker");
    assertThat(swift.segments()).isEmpty();
  }

  private void assertSeeksAnywhere(SwiftResourceId id) throws IOException {
    try (SeekableByteChannel channel = swift.store.open(id)) {
      for (int position : new int[] {399_990, 400_100, 399_995, 0, 999_950, 100_000}) {
        ByteBuffer buffer = ByteBuffer.allocate(100);
        int count = channel.position(position).read(buffer);

        assertThat(Arrays.copyOf(buffer.array(), count))
            .isEqualTo(Arrays.copyOfRange(bytes, position, Math.min(bytes.length, position + 100)));
        assertThat(channel.position()).isEqualTo(position + count);
      }
      assertThat(channel.position(bytes.length + 5).read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }
  }

  @Test
  void aCopyOutlivesItsOriginalAndReplacingItFreesItsSegments() throws IOException {
    write(swift.store, swift.id("original"), bytes);
    swift.store.copy(swift.id("original"), swift.id("copy"));
    swift.store.delete(swift.id("original"));
    assertSeeksAnywhere(swift.id("copy"));

    try (SeekableByteChannel reader = swift.store.open(swift.id("copy"))) {
      write(swift.store, swift.id("copy"), new byte[] {1});
      assertThatThrownBy(() -> reader.read(ByteBuffer.allocate(1)))
          .hasMessageContaining("replaced or deleted");
    }
    assertThat(swift.segments()).isEmpty();
  }

  @Test
  void deletingAManifestOverOrdinaryObjectsKeepsThem() throws IOException {
    write(swift.store, swift.id("logs/1"), new byte[] {1});
    String prefix = SwiftResourceId.escape(swift.container + "/logs/");
    var manifest =
        SwiftAccount.call("PUT", swift.id("all"), "").header("X-Object-Manifest", prefix);
    swift.store.account().http().send(manifest, OpenResponse::status);
    assertThat(read(swift.store, swift.id("all"))).containsExactly(1);

    swift.store.delete(swift.id("all"));

    assertThat(swift.names()).containsExactly("logs/1");
  }
}
