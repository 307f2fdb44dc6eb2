package io.streamsbeam.http.internal;

import io.streamsbeam.http.internal.OpenResponse.Parser;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ProxySelector;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.ConnectTimeoutException;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.config.TlsConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.SystemDefaultRoutePlanner;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.impl.DefaultConnectionReuseStrategy;
import org.apache.hc.core5.ssl.SSLContexts;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends calls under the one policy for retries, time limits, TLS and messages. A subclass for each
 * service supplies its numbers and its words. A call that fails throws a {@link StreamsException}.
 */
public abstract class Transport {
  private static final Logger LOG = LoggerFactory.getLogger(Transport.class);
  private static final Duration FIRST_PAUSE = Duration.ofMillis(250);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(2);
  private static final int SLOW_FACTOR = 10;
  private static final int LARGE_BODY_BYTES = 64 << 10;

  private final Timing timing;
  private final Duration limit;
  private final CloseableHttpClient client;

  /** With no {@code tls}, trusts what the JVM does. */
  protected Transport(
      Timing timing, Duration connectLimit, Duration limit, @Nullable SSLContext tls) {
    this.timing = timing;
    this.limit = limit;
    this.client =
        HttpClients.custom()
            .setConnectionManager(
                PoolingHttpClientConnectionManagerBuilder.create()
                    .setConnectionFactory(QuietConnection::create)
                    .setTlsSocketStrategy(
                        new DefaultClientTlsStrategy(
                            tls == null ? SSLContexts.createSystemDefault() : tls))
                    .setDefaultTlsConfig(
                        TlsConfig.custom().setHandshakeTimeout(Timeout.of(limit)).build())
                    .setDefaultConnectionConfig(
                        ConnectionConfig.custom()
                            .setConnectTimeout(Timeout.of(connectLimit))
                            .setValidateAfterInactivity(TimeValue.ofSeconds(2))
                            .build())
                    // Each download holds a connection, and must never wait for another's.
                    .setMaxConnTotal(Integer.MAX_VALUE)
                    .setMaxConnPerRoute(Integer.MAX_VALUE)
                    .build())
            .setConnectionReuseStrategy(
                (request, response, context) ->
                    keepsConnections()
                        && DefaultConnectionReuseStrategy.INSTANCE.keepAlive(
                            request, response, context))
            .setRoutePlanner(new SystemDefaultRoutePlanner(ProxySelector.getDefault()))
            .setUserAgent("streams-beam")
            .disableAutomaticRetries()
            .disableRedirectHandling() // The credentials would go to wherever the server says.
            .disableCookieManagement()
            .disableContentCompression()
            .build();
  }

  public final Timing timing() {
    return timing;
  }

  /** The time limit of a read. */
  public final Duration limit() {
    return limit;
  }

  /** The time limit of a write that makes the server work, such as a submit. */
  public final Duration slowLimit() {
    return limit.multipliedBy(SLOW_FACTOR);
  }

  /** What the parser makes of the response. */
  public final <T> T send(Call call, Login login, Parser<T> parser) {
    return open(
        call,
        login,
        response -> {
          T result = parser.parse(response);
          if (keepsConnections()) {
            response.finish();
          } else {
            response.close();
          }
          return result;
        });
  }

  /** As {@link #send}, but the caller must close the response that its parser took. */
  public final <T> T open(Call call, Login login, Parser<T> parser) {
    Duration backOff = FIRST_PAUSE;
    boolean inDoubt = false;
    boolean mayRenew = true;
    for (int attempt = 1; ; ) {
      Optional<String> header = login.header();
      try {
        return exchange(
            header.map(value -> call.header(login.headerName(), value)).orElse(call),
            login,
            parser);
      } catch (CallFailure failure) {
        if (mayRenew && header.isPresent() && login.forget(header.get(), failure.status())) {
          mayRenew = false;
          if (!failure.mayPass()) {
            continue; // It was the token that was refused, so this attempt does not count.
          }
        }
        Duration pause =
            failure.retryAfter().filter(asked -> asked.compareTo(FIRST_PAUSE) > 0).orElse(backOff);
        boolean safe = call.repeatable() || !failure.mayHaveTakenEffect();
        inDoubt |= failure.mayHaveTakenEffect();
        if (!failure.mayPass()
            || !safe
            || attempt >= attempts(failure)
            || pause.compareTo(LONGEST_PAUSE) > 0) {
          String tried =
              attempt > 1 && failure.mayPass() ? " Gave up after " + attempt + " attempts." : "";
          throw StreamsException.service(
              failure.getMessage() + tried, inDoubt ? failure.inDoubt() : failure);
        }
        retrying("Trying again in %d ms: %s".formatted(pause.toMillis(), failure.getMessage()));
        timing.pause(pause);
        backOff = backOff.multipliedBy(2);
        attempt++;
      }
    }
  }

  private <T> T exchange(Call call, Login login, Parser<T> parser) throws CallFailure {
    Origin origin =
        Origin.of(call.url())
            .orElseThrow(
                () ->
                    StreamsException.input(
                        ServerText.excerpt(call.url())
                            + " is not a URL. Check "
                            + urlOption()
                            + "."));
    Diagnosis diagnosis = new Diagnosis(this, call, origin);
    Duration callLimit = call.slow() ? slowLimit() : limit;
    URI uri = URI.create(call.url());
    HttpUriRequestBase request = new HttpUriRequestBase(call.method(), uri);
    call.headers().forEach(request::setHeader);
    HttpEntity entity = call.body() == null ? null : call.body().entity();
    request.setConfig(
        RequestConfig.custom()
            .setResponseTimeout(Timeout.of(callLimit))
            // A refusal must come before a large body, or it looks like a broken connection.
            .setExpectContinueEnabled(
                entity != null && entity.getContentLength() > LARGE_BODY_BYTES && answersExpect())
            .setAuthenticationEnabled(false)
            .setProtocolUpgradeEnabled(false)
            .build());
    Watchdog watchdog = new Watchdog(callLimit, request::cancel);
    boolean handedOver = false;
    try (watchdog) {
      request.setEntity(
          entity == null ? null : new WatchedBody(entity, origin, watchdog, this::notice));
      HttpHost host = new HttpHost(request.getScheme(), request.getAuthority());
      OpenResponse response =
          new OpenResponse(call, request, client.executeOpen(host, request, null), watchdog);
      if (response.status() / 100 != 2 && !call.accepted().contains(response.status())) {
        throw diagnosis.refused(response, login);
      }
      T result = parser.parse(response);
      handedOver = true;
      return result;
    } catch (IOException e) {
      if (Thread.currentThread().isInterrupted()) {
        throw StreamsException.service("Interrupted while waiting for " + name(origin) + ".");
      }
      throw watchdog.expired()
              || (e instanceof InterruptedIOException && !(e instanceof ConnectTimeoutException))
          ? diagnosis.timedOut(callLimit)
          : diagnosis.broken(e);
    } finally {
      if (!handedOver) {
        request.cancel();
      }
    }
  }

  /** How often a call is sent at most, if its latest attempt failed so and that may pass. */
  protected abstract int attempts(CallFailure failure);

  /** What tells us where the server is, to follow "Check". */
  protected abstract String urlOption();

  /** How the user names a certificate to trust, to follow "give". */
  protected abstract String trustOption();

  /** The server's own words in the body of a refusal; empty if they must not be shown. */
  protected abstract String explanation(String body);

  /** The standard status that means what this server means by its own. */
  protected int meaning(int status, String body) {
    return status;
  }

  protected String advice(int status) {
    return switch (status) {
      case 403 -> "Ask the server's administrator for permission.";
      case 404 -> "Check " + urlOption() + ".";
      case 413 -> "The upload is too large: stage less, or have the server's limit raised.";
      default -> status >= 500 || status == 429 ? "Try again later." : "";
    };
  }

  protected String silenceAdvice() {
    return "Check the server.";
  }

  protected String name(Origin server) {
    return server.toString();
  }

  /** Only if every call is repeatable: on a stale connection, nobody knows whether one arrived. */
  protected boolean keepsConnections() {
    return false;
  }

  /** Whether the server answers {@code Expect: 100-continue}. */
  protected boolean answersExpect() {
    return true;
  }

  /** Tells the user how a large upload goes. */
  protected void notice(String line) {}

  protected void retrying(String line) {
    LOG.debug("{}", line);
  }
}
