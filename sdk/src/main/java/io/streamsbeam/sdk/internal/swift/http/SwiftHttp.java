package io.streamsbeam.sdk.internal.swift.http;

import io.streamsbeam.sdk.internal.swift.http.Keystone.Session;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/** Requests to one Swift account, with a token that is renewed early and once after a refusal. */
public final class SwiftHttp {
  private final Transport transport;
  private final Keystone keystone;

  public SwiftHttp(SwiftSettings settings, Clock clock, Duration firstRetryPause) {
    this.transport = new Transport(settings.trustStore(), firstRetryPause);
    this.keystone = new Keystone(settings, transport, clock);
  }

  /** What the parser makes of the reply. If reading the reply fails, the call is sent again. */
  public <T> T send(Call call, Reply.Parser<T> parser) throws IOException {
    return authorized(call, Transport.whole(call, parser));
  }

  /** The reply, for the caller to read and close. */
  public Reply open(Call call) throws IOException {
    return authorized(call, reply -> reply);
  }

  public Retries retries(String purpose) {
    return transport.retries(purpose);
  }

  private <T> T authorized(Call call, Reply.Parser<T> parser) throws IOException {
    Session session = keystone.session();
    Optional<T> result =
        transport.send(
            session.accountUrl(),
            call.withHeader("X-Auth-Token", session.token()).accepting(401),
            reply -> {
              if (reply.status() != 401) {
                return Optional.of(parser.parse(reply));
              }
              reply.finish();
              return Optional.empty();
            });
    if (result.isPresent()) {
      return result.get();
    }
    keystone.discard(session);
    session = keystone.session();
    return transport.send(
        session.accountUrl(), call.withHeader("X-Auth-Token", session.token()), parser);
  }
}
