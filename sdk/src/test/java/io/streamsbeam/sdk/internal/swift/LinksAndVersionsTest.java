package io.streamsbeam.sdk.internal.swift;

import static io.streamsbeam.sdk.internal.swift.SwiftResourceId.escape;
import static io.streamsbeam.sdk.internal.swift.TestSwift.read;
import static io.streamsbeam.sdk.internal.swift.TestSwift.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.OpenResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.beam.sdk.io.fs.MatchResult;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Segments that something other than the object's name still leads to. */
class LinksAndVersionsTest {
  private final byte[] twoSegments = new byte[400_000];
  private TestSwift swift;

  @BeforeEach
  void createContainer() throws IOException {
    swift = new TestSwift();
    new Random(3).nextBytes(twoSegments);
  }

  private <T> T send(Call call, OpenResponse.Parser<T> parser) throws IOException {
    return swift.store.account().http().send(call, parser);
  }

  private void put(SwiftResourceId id, String header, String value) throws IOException {
    send(SwiftAccount.call("PUT", id, "").header(header, value), OpenResponse::status);
  }

  private SwiftResourceId link(String name, String target) throws IOException {
    put(swift.id(name), "X-Symlink-Target", escape(swift.container + "/" + target));
    return swift.id(name);
  }

  private byte[] download(SwiftResourceId id, String query) throws IOException {
    return send(SwiftAccount.call("GET", id, query), reply -> reply.body().readAllBytes());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void deletingRenamingOrReplacingALinkLeavesItsTarget(boolean dynamic) throws IOException {
    if (dynamic) {
      write(swift.store, swift.id("source"), twoSegments);
      String folder = swift.segments().get(0).replaceFirst("/.*", "/");
      put(swift.id("target"), "X-Object-Manifest", escape(swift.container + "_segments/" + folder));
      swift.store.account().remove(swift.id("source"));
    } else {
      write(swift.store, swift.id("target"), twoSegments);
    }

    swift.store.delete(link("deleted", "target"));
    swift.store.rename(link("renamed", "target"), swift.id("moved"));
    write(swift.store, link("small", "target"), new byte[] {1});
    write(swift.store, link("large", "target"), twoSegments);
    swift.store.copy(swift.id("small"), link("copy", "target"));
    link("kept", "target");

    assertThat(swift.names()).containsExactly("copy", "kept", "large", "moved", "small", "target");
    for (String name : List.of("target", "kept", "large", "moved")) {
      assertThat(read(swift.store, swift.id(name))).as(name).isEqualTo(twoSegments);
    }
    assertThat(new ObjectMatcher(swift.store.account()).match(swift.id("{c,k}*")).metadata())
        .extracting(MatchResult.Metadata::sizeBytes)
        .containsExactly(1L, 400_000L);
  }

  @Test
  void aLinkThatLeadsNowhereCanBeDeletedOrReplaced() throws IOException {
    swift.store.delete(link("dangling", "nothing"));
    link("back", "loop");
    write(swift.store, link("loop", "back"), new byte[] {1});

    assertThat(swift.names()).containsExactly("back", "loop");
    assertThat(read(swift.store, swift.id("loop"))).containsExactly(1);
  }

  @Test
  void aSegmentThatIsALinkIsDeletedWithoutWhatItLeadsTo() throws IOException {
    write(swift.store, swift.id("target"), twoSegments);
    SwiftResourceId segment = new SwiftResourceId(swift.container + "_segments", "link");
    put(segment, "X-Symlink-Target", escape(swift.container + "/target"));
    send(
        SwiftAccount.call("PUT", swift.id("outer"), "?multipart-manifest=put")
            .withBody(Body.json("[{\"path\":\"/%s/link\"}]".formatted(segment.container()))),
        OpenResponse::status);

    swift.store.delete(swift.id("outer"));

    assertThat(read(swift.store, swift.id("target"))).isEqualTo(twoSegments);
    assertThat(swift.segments()).hasSize(2);
  }

  @Test
  void earlierVersionsStayReadableAlsoOnceVersioningIsSuspended() throws IOException {
    write(swift.store, swift.id("before"), twoSegments);
    put(swift.id(""), "X-Versions-Enabled", "true");
    for (String name : List.of("deleted", "renamed", "suspended")) {
      write(swift.store, swift.id(name), twoSegments);
    }

    write(swift.store, swift.id("before"), new byte[] {1});
    swift.store.delete(swift.id("deleted"));
    swift.store.rename(swift.id("renamed"), swift.id("moved"));
    put(swift.id(""), "X-Versions-Enabled", "false");
    swift.store.delete(swift.id("suspended"));
    write(swift.store, swift.id("unversioned"), twoSegments);
    swift.store.delete(swift.id("unversioned"));

    List<String> readable = new ArrayList<>();
    Call versions = SwiftAccount.call("GET", swift.id(""), "?format=json&versions");
    for (var entry : send(versions, OpenResponse::json).getAsJsonArray()) {
      if (entry.getAsJsonObject().get("bytes").getAsLong() > 1) {
        String name = entry.getAsJsonObject().get("name").getAsString();
        String version = entry.getAsJsonObject().get("version_id").getAsString();
        assertThat(download(swift.id(name), "?version-id=" + version)).isEqualTo(twoSegments);
        readable.add(name);
      }
    }
    assertThat(readable).containsExactly("before", "deleted", "moved", "renamed", "suspended");
    assertThat(swift.segments()).hasSize(2 * readable.size());
  }

  @ParameterizedTest
  @ValueSource(strings = {"X-Versions-Location", "X-History-Location"})
  void aVersionInAnArchiveContainerStaysReadable(String mode) throws IOException {
    TestSwift archive = new TestSwift();
    put(swift.id(""), mode, escape(archive.container));
    write(swift.store, swift.id("a"), twoSegments);

    if (mode.equals("X-History-Location")) {
      swift.store.delete(swift.id("a"));
    } else {
      write(swift.store, swift.id("a"), new byte[] {1});
    }

    assertThat(download(archive.id(archive.names().get(0)), "")).isEqualTo(twoSegments);
  }

  @Test
  void theSegmentsGetTheStoragePolicyOfTheirObject() throws IOException {
    SwiftResourceId cold = new SwiftResourceId(swift.container + " cold", "large");
    put(cold.root(), "X-Storage-Policy", "archive");

    write(swift.store, cold, twoSegments);

    Call head =
        SwiftAccount.call("HEAD", new SwiftResourceId(cold.container() + "_segments", ""), "");
    String policy = send(head, reply -> reply.requireHeader("X-Storage-Policy"));
    assertThat(policy).isEqualTo("archive");
    assertThat(read(swift.store, cold)).isEqualTo(twoSegments);
  }
}
