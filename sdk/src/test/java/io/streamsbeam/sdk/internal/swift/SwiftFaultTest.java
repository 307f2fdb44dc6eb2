package io.streamsbeam.sdk.internal.swift;

import static io.streamsbeam.sdk.internal.swift.FaultyProxy.CUT_DOWNLOAD;
import static io.streamsbeam.sdk.internal.swift.FaultyProxy.DAMAGE_UPLOAD;
import static io.streamsbeam.sdk.internal.swift.FaultyProxy.LOSE_REPLY;
import static io.streamsbeam.sdk.internal.swift.FaultyProxy.PASS;
import static io.streamsbeam.sdk.internal.swift.TestSwift.read;
import static io.streamsbeam.sdk.internal.swift.TestSwift.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.TestServers;
import io.streamsbeam.sdk.io.SwiftFileSystemOptions;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SwiftFaultTest {
  private final byte[] twoSegments = new byte[500_000];
  private Instant now = Instant.EPOCH;
  private TestSwift swift;
  private FaultyProxy proxy;
  private SwiftStore store;

  @BeforeEach
  void startProxy() throws IOException {
    new Random(2).nextBytes(twoSegments);
    swift = new TestSwift();
    proxy = new FaultyProxy(URI.create(TestServers.swift().get("accountUrl")));
    SwiftFileSystemOptions options = TestSwift.options();
    options.setSwiftObjectStoreUrl(proxy.url());
    InstantSource clock = () -> now;
    store = TestSwift.storeWith(options, clock.withZone(ZoneOffset.UTC));
  }

  @AfterEach
  void stopProxy() throws IOException {
    if (proxy != null) {
      proxy.close();
    }
  }

  @Test
  void passingFailuresAreRetried() throws IOException {
    proxy.spoil("PUT", 503, PASS, DAMAGE_UPLOAD, 429, PASS, LOSE_REPLY, PASS, LOSE_REPLY);
    proxy.spoil("GET", 500, CUT_DOWNLOAD, CUT_DOWNLOAD, 502, CUT_DOWNLOAD);

    write(store, swift.id("a"), twoSegments);

    assertThat(read(store, swift.id("a"))).isEqualTo(twoSegments);
    assertThat(proxy.hasFaultsLeft()).isFalse();
    assertThat(swift.segments()).hasSize(2);
  }

  @Test
  void aTokenIsKeptThenRenewedBeforeItExpiresAndOnceAfterARefusal() throws IOException {
    write(store, swift.id("a"), new byte[1]);
    assertThat(proxy.tokens).hasSize(1);

    now = now.plus(Duration.ofMinutes(55)); // Keystone's tokens last an hour.
    assertThat(read(store, swift.id("a"))).hasSize(1);
    assertThat(proxy.tokens).hasSize(2);

    proxy.spoil("PUT", 401);
    write(store, swift.id("a"), new byte[2]);
    assertThat(proxy.tokens).hasSize(3);

    proxy.spoil("HEAD", 401, 401);
    assertThatThrownBy(() -> read(store, swift.id("a"))).hasMessageContaining("HTTP 401");
  }

  @Test
  void aFailedWriteLeavesTheOldObjectAndNoSegment() throws IOException {
    write(store, swift.id("a"), new byte[] {7});

    proxy.spoil("PUT", PASS, PASS, 503, 503, 503, 503, 503, 503, 503);
    assertThatThrownBy(() -> write(store, swift.id("a"), new byte[1_000_000]))
        .hasMessageContainingAll("after 7 attempts", "HTTP 503");
    proxy.spoil("PUT", PASS, PASS, 413);
    assertThatThrownBy(() -> write(store, swift.id("a"), twoSegments))
        .hasMessageContaining("quota");

    assertThat(read(store, swift.id("a"))).containsExactly(7);
    assertThat(swift.segments()).isEmpty();
  }

  @Test
  void aCancelledWriteStoresNothing() throws IOException {
    WritableByteChannel channel = store.create(swift.id("a"), "text/plain");
    channel.write(ByteBuffer.wrap(twoSegments));

    Thread.currentThread().interrupt();
    assertThatThrownBy(channel::close).isInstanceOf(InterruptedIOException.class);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(swift.names()).isEmpty();
    assertThat(swift.segments()).isEmpty();
  }
}
