package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.http.internal.OpenResponse;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.TestServers;
import io.streamsbeam.sdk.io.SwiftFileSystemOptions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/** A new container on the tests' Swift. */
final class TestSwift {
  /** Small enough for a test to reach segments, and manifests of manifests. */
  static final Upload.Limits SMALL = new Upload.Limits(300_000, 3);

  final String container = "tést " + UUID.randomUUID();
  final SwiftStore store;

  TestSwift() throws IOException {
    store = storeWith(options(), Clock.systemUTC());
    store.account().http().send(SwiftAccount.call("PUT", id(""), ""), OpenResponse::status);
  }

  static SwiftFileSystemOptions options() throws IOException {
    SwiftFileSystemOptions options = PipelineOptionsFactory.as(SwiftFileSystemOptions.class);
    SwiftSettings.adoptEnvironment(options, TestServers.swift());
    options.setSwiftPassword(TestServers.swift().get("OS_PASSWORD"));
    return options;
  }

  static SwiftStore storeWith(SwiftFileSystemOptions options, Clock clock) {
    SwiftSettings settings = SwiftSettings.of(options, Map.of());
    Timing withoutPauses =
        new Timing() {
          @Override
          public Instant now() {
            return clock.instant();
          }

          @Override
          public void pause(Duration time) {}
        };
    return new SwiftStore(new SwiftHttp(settings, withoutPauses), SMALL);
  }

  SwiftResourceId id(String name) {
    return new SwiftResourceId(container, name);
  }

  static void write(SwiftStore store, SwiftResourceId id, byte[] bytes) throws IOException {
    try (OutputStream out = Channels.newOutputStream(store.create(id, "text/plain"))) {
      out.write(bytes);
    }
  }

  static byte[] read(SwiftStore store, SwiftResourceId id) throws IOException {
    try (InputStream in = Channels.newInputStream(store.open(id))) {
      return in.readAllBytes();
    }
  }

  List<String> names() throws IOException {
    return namesIn(container);
  }

  List<String> segments() throws IOException {
    return namesIn(container + "_segments");
  }

  private List<String> namesIn(String name) throws IOException {
    List<String> names = new ArrayList<>();
    store.account().list(new SwiftResourceId(name, ""), object -> names.add(object.id().name()));
    return names;
  }

  /** Runs OpenStack's own client in the folder. */
  static String command(Path folder, String... arguments) throws Exception {
    Map<String, String> variables = new HashMap<>(TestServers.swift());
    variables.put("OS_IDENTITY_API_VERSION", "3");
    return TestServers.runClient(
        folder,
        variables,
        Stream.concat(Stream.of("/usr/bin/swift"), Stream.of(arguments)).toList());
  }
}
