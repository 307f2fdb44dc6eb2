package io.streamsbeam.context.distributed.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.ProxySelector;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.config.TlsConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.SystemDefaultRoutePlanner;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.util.Timeout;

/** Sends single requests, under the user's options for TLS and time. */
public final class Transport {
  /** Takes the body of a successful reply. */
  interface Reader<T> {
    /** Runs {@code progress} whenever the call's time limit should start anew. */
    T read(HttpResponse head, InputStream body, Runnable progress) throws IOException;
  }

  private static final int DEFAULT_SECONDS = 30;
  private static final int LONGEST_SECONDS = 86_400;
  private static final int SLOW_FACTOR = 10;
  private static final int LONG_FACTOR = 60;
  private static final int LONGEST_ERROR_BODY = 1 << 20;

  private final Map<String, String> connection = new LinkedHashMap<>();

  private final Timing timing;
  private final Duration limit;
  private final CloseableHttpClient client;

  public Transport(RemoteContextOptions options, Timing timing) {
    this.timing = timing;
    Integer seconds = options.getRestTimeoutSeconds();
    if (seconds != null && (seconds < 1 || seconds > LONGEST_SECONDS)) {
      throw StreamsException.input(
          "--restTimeoutSeconds cannot be %d. Give 1 to %d.".formatted(seconds, LONGEST_SECONDS));
    }
    this.limit = Duration.ofSeconds(seconds == null ? DEFAULT_SECONDS : seconds);
    if (seconds != null) {
      connection.put("restTimeoutSeconds", seconds.toString());
    }
    PoolingHttpClientConnectionManagerBuilder connections =
        PoolingHttpClientConnectionManagerBuilder.create()
            .setConnectionFactory(QuietConnection::create)
            .setDefaultTlsConfig(TlsConfig.custom().setHandshakeTimeout(Timeout.of(limit)).build())
            .setDefaultConnectionConfig(
                ConnectionConfig.custom().setConnectTimeout(Timeout.of(limit)).build());
    String trustStore = UserText.given(options.getTrustStore());
    if (trustStore != null) {
      Path file = UserPaths.existingFile(trustStore, "--trustStore");
      Optional<SecretOption> password =
          Optional.ofNullable(UserText.given(options.getTrustStorePassword()))
              .map(given -> new SecretOption(given, "--trustStorePassword"));
      // On top of the defaults: IAM has a public certificate, even where Streams has its own.
      connections.setTlsSocketStrategy(
          new DefaultClientTlsStrategy(
              TrustedCertificates.addedToDefaults(
                  file, password.map(SecretOption::value).orElse(null), "--trustStore")));
      connection.put("trustStore", UserPaths.text(file));
      password.flatMap(SecretOption::path).ifPresent(p -> connection.put("trustStorePassword", p));
    }
    // No connection is kept. So there is nothing to close, and a submit never meets a stale
    // connection, after which nobody would know whether it had arrived.
    this.client =
        HttpClients.custom()
            .setConnectionManager(connections.build())
            .setConnectionReuseStrategy((request, response, context) -> false)
            .setRoutePlanner(new SystemDefaultRoutePlanner(ProxySelector.getDefault()))
            .setUserAgent("streams-beam")
            .disableAutomaticRetries()
            .disableRedirectHandling()
            .disableCookieManagement()
            .disableContentCompression()
            .build();
  }

  /** The options that this transport was made from, as far as they may be stored. */
  public Map<String, String> connection() {
    return Map.copyOf(connection);
  }

  public Timing timing() {
    return timing;
  }

  /** The time limit of a read. */
  public Duration limit() {
    return limit;
  }

  /** The time limit of a write that makes the server work, such as a submit. */
  public Duration slowLimit() {
    return limit.multipliedBy(SLOW_FACTOR);
  }

  /** The time limit of a build, or of a service's start. */
  public Duration longLimit() {
    return limit.multipliedBy(LONG_FACTOR);
  }

  <T> T exchange(Call call, Origin origin, String loginAdvice, Reader<T> reader)
      throws CallFailure {
    Diagnosis diagnosis = new Diagnosis(call, origin);
    Duration callLimit = call.slow() ? slowLimit() : limit;
    HttpUriRequestBase request = new HttpUriRequestBase(call.method(), URI.create(call.url()));
    call.headers().forEach(request::setHeader);
    Watchdog watchdog = new Watchdog(callLimit, request::cancel);
    try (watchdog) {
      HttpEntity entity = call.body() == null ? null : call.body().entity();
      boolean large = entity != null && entity.getContentLength() >= Upload.LARGE;
      request.setEntity(entity != null && large ? new Upload(entity, origin, watchdog) : entity);
      request.setConfig(
          RequestConfig.custom()
              .setResponseTimeout(Timeout.of(callLimit))
              .setExpectContinueEnabled(large)
              .setAuthenticationEnabled(false)
              .setProtocolUpgradeEnabled(false)
              .build());
      ClassicHttpResponse response = client.executeOpen(null, request, null);
      InputStream body =
          response.getEntity() == null
              ? InputStream.nullInputStream()
              : response.getEntity().getContent();
      if (response.getCode() / 100 != 2) {
        throw diagnosis.refused(response, errorText(body), loginAdvice, timing.now());
      }
      return reader.read(response, body, watchdog::progress);
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw StreamsException.service("Interrupted while waiting for " + origin + ".");
      }
      throw watchdog.expired() || e instanceof InterruptedIOException
          ? diagnosis.timedOut(callLimit)
          : diagnosis.broken(e);
    } finally {
      // Unlike closing the response, this does not read the rest of an endless body.
      request.cancel();
    }
  }

  private static String errorText(InputStream body) {
    try {
      return new String(body.readNBytes(LONGEST_ERROR_BODY), UTF_8);
    } catch (IOException statusSaysEnough) {
      return "";
    }
  }
}
