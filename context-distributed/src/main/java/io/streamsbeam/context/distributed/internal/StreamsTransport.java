package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.http.internal.Transport;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Calls to Streams and its services, under the user's options for TLS and time. */
public final class StreamsTransport extends Transport {
  private static final int DEFAULT_SECONDS = 30;
  private static final int LONGEST_SECONDS = 86_400;
  private static final int LONG_FACTOR = 60;

  private final Map<String, String> connection;

  public StreamsTransport(RemoteContextOptions options, Timing timing) {
    this(options, timing, new HashMap<>());
  }

  private StreamsTransport(
      RemoteContextOptions options, Timing timing, Map<String, String> stored) {
    super(timing, limit(options, stored), limit(options, stored), tls(options, stored));
    this.connection = Map.copyOf(stored);
  }

  private static Duration limit(RemoteContextOptions options, Map<String, String> stored) {
    Integer seconds = options.getRestTimeoutSeconds();
    if (seconds == null) {
      return Duration.ofSeconds(DEFAULT_SECONDS);
    }
    if (seconds < 1 || seconds > LONGEST_SECONDS) {
      throw StreamsException.input(
          "--restTimeoutSeconds cannot be %d. Give 1 to %d.".formatted(seconds, LONGEST_SECONDS));
    }
    stored.put("restTimeoutSeconds", seconds.toString());
    return Duration.ofSeconds(seconds);
  }

  private static @Nullable SSLContext tls(
      RemoteContextOptions options, Map<String, String> stored) {
    String trustStore = UserText.given(options.getTrustStore());
    if (trustStore == null) {
      return null;
    }
    Path file = UserPaths.existingFile(trustStore, "--trustStore");
    Optional<GivenPassword> password =
        Optional.ofNullable(UserText.given(options.getTrustStorePassword()))
            .map(given -> new GivenPassword(given, "--trustStorePassword"));
    stored.put("trustStore", UserPaths.text(file));
    password.flatMap(GivenPassword::path).ifPresent(path -> stored.put("trustStorePassword", path));
    // On top of the defaults: IAM has a public certificate, even where Streams has its own.
    return TrustedCertificates.addedToDefaults(
        file, password.map(GivenPassword::value).orElse(null), "--trustStore");
  }

  /** The options that this transport was made from, as far as they may be stored. */
  public Map<String, String> connection() {
    return connection;
  }

  /** The time limit of a build, or of a service's start. */
  public Duration longLimit() {
    return limit().multipliedBy(LONG_FACTOR);
  }

  @Override
  protected int attempts(CallFailure failure) {
    return failure.timedOut() ? 2 : 4;
  }

  @Override
  protected String urlOption() {
    return "the URL";
  }

  @Override
  protected String trustOption() {
    return "--trustStore=FILE: a PEM file or Java trust store that holds it";
  }

  @Override
  protected String silenceAdvice() {
    return "Check the server, or raise --restTimeoutSeconds.";
  }

  /** Streams 5.5 turns a token down with an internal error that has these words. */
  @Override
  protected int meaning(int status, String body) {
    return status == 500 && body.contains("invalid platform token") ? 401 : status;
  }

  /** In the shapes of Streams, the service and IAM. */
  @Override
  protected String explanation(String body) {
    return Reply.parse(body, "")
        .map(
            json ->
                Stream.concat(Stream.of(json), json.list("messages").stream())
                    .flatMap(
                        entry ->
                            Stream.of("message", "errorMessage", "description", "error")
                                .flatMap(field -> entry.text(field).stream()))
                    .findFirst()
                    .orElse(""))
        .orElse(body);
  }

  @Override
  protected void notice(String line) {
    Notices.print(line);
  }
}
