package io.streamsbeam.sdk.internal.swift.http;

import io.streamsbeam.base.internal.TrustedCertificates;
import io.streamsbeam.sdk.internal.swift.http.Reply.Parser;
import java.io.IOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLContext;
import org.apache.hc.client5.http.HttpRoute;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.io.entity.EntityTemplate;
import org.apache.hc.core5.ssl.SSLContexts;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/** Sends a {@link Call} until it gets an answer that is not a passing failure. */
final class Transport {
  /** 422 is a wrong checksum, and 498 Swift's own "slow down". */
  private static final Set<Integer> PASSING = Set.of(408, 422, 429, 498, 500, 502, 503, 504);

  private static final int LONGEST_RETRY_AFTER_SECONDS = 60;
  private static final int LARGE_BODY_BYTES = 64 << 10;

  /** These would log the password and the tokens. Held here, or their levels would be forgotten. */
  private static final List<Logger> SILENCED =
      List.of(
          Logger.getLogger(HttpRoute.class.getPackageName() + ".wire"),
          Logger.getLogger(HttpRoute.class.getPackageName() + ".headers"));

  private final CloseableHttpClient client;
  private final Duration firstPause;

  Transport(@Nullable String trustStore, Duration firstPause) {
    SILENCED.forEach(logger -> logger.setLevel(Level.OFF));
    this.firstPause = firstPause;
    this.client =
        HttpClients.custom()
            .useSystemProperties()
            .setConnectionManager(
                PoolingHttpClientConnectionManagerBuilder.create()
                    .setTlsSocketStrategy(new DefaultClientTlsStrategy(tls(trustStore)))
                    // Each open object holds a connection, and must never wait for another's.
                    .setMaxConnTotal(Integer.MAX_VALUE)
                    .setMaxConnPerRoute(Integer.MAX_VALUE)
                    .setDefaultConnectionConfig(
                        ConnectionConfig.custom()
                            .setConnectTimeout(Timeout.ofSeconds(15))
                            .setSocketTimeout(Timeout.ofSeconds(120))
                            .setValidateAfterInactivity(TimeValue.ofSeconds(2))
                            .build())
                    .build())
            .disableAutomaticRetries()
            .disableRedirectHandling() // The token would go to wherever the server says.
            .disableContentCompression()
            .disableCookieManagement()
            .setUserAgent("streams-beam")
            .build();
  }

  private static SSLContext tls(@Nullable String trustStore) {
    if (trustStore == null) {
      return SSLContexts.createSystemDefault();
    }
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          null, TrustedCertificates.read(trustStore, "--swiftTrustStore").getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM has no TLS", e);
    }
  }

  Retries retries(String purpose) {
    return new Retries(purpose, firstPause);
  }

  /** The parser gets every reply that is 2xx or accepted, and must see to it that it is closed. */
  <T> T send(URI base, Call call, Parser<T> parser) throws IOException {
    Retries retries = retries(call.purpose());
    while (true) {
      Reply reply = null;
      try {
        reply = sendOnce(base, call);
        if (reply.status() / 100 == 2 || call.accepted().contains(reply.status())) {
          return parser.parse(reply);
        }
      } catch (RefusedException e) {
        throw e;
      } catch (IOException e) {
        if (reply != null) {
          reply.close();
        }
        retries.after(e);
        continue;
      }
      reply.finish();
      // Never the body: a server may echo the request in it.
      String problem = base.getAuthority() + " answered HTTP " + reply.status();
      if (!PASSING.contains(reply.status())) {
        throw new RefusedException("Cannot " + call.purpose() + ": " + problem + hint(reply));
      }
      retries.after(problem, retryAfter(reply));
    }
  }

  private Reply sendOnce(URI base, Call call) throws IOException {
    HttpUriRequestBase request = new HttpUriRequestBase(call.method(), base);
    request.setPath(base.getRawPath() + call.path()); // As it is: "a//b" is a name of its own.
    call.headers().forEach(request::setHeader);
    // With a large body, a refusal must come before it, or it looks like a broken connection.
    request.setConfig(
        RequestConfig.custom()
            .setExpectContinueEnabled(call.length() > LARGE_BODY_BYTES)
            .setAuthenticationEnabled(false)
            .setProtocolUpgradeEnabled(false)
            .build());
    Call.Body body = call.body();
    if (body != null) {
      request.setEntity(new EntityTemplate(call.length(), null, null, body::writeTo));
    }
    HttpHost host = new HttpHost(request.getScheme(), request.getAuthority());
    return new Reply(request, client.executeOpen(host, request, null));
  }

  private static String hint(Reply reply) {
    return switch (reply.status()) {
      case 400 -> ". Is the name longer than the server allows?";
      case 401, 403 -> ". The user needs a role in the project that allows this.";
      case 404 -> ". It, or its container, does not exist.";
      case 413, 507 -> ". The account is over its quota, or the storage is full.";
      default -> ".";
    };
  }

  private static Duration retryAfter(Reply reply) {
    String seconds = String.valueOf(reply.header("Retry-After")).strip();
    return seconds.matches("[0-9]{1,9}")
        ? Duration.ofSeconds(Math.min(Integer.parseInt(seconds), LONGEST_RETRY_AFTER_SECONDS))
        : Duration.ZERO;
  }

  /** Wraps a parser that reads all it needs, and names the server if the reply makes no sense. */
  static <T> Parser<T> whole(Call call, Parser<T> parser) {
    return reply -> {
      try {
        return parser.parse(reply);
      } catch (RuntimeException e) {
        throw new RefusedException(
            "Cannot %s: the reply is not OpenStack's. Check --swiftAuthUrl."
                .formatted(call.purpose()));
      } finally {
        reply.finish();
      }
    };
  }
}
