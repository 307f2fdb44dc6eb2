package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A bearer token that is fetched when first needed, and again shortly before it expires. */
public final class TokenLogin implements Login {
  private static final long MARGIN_SECONDS = 300;
  private static final long ASSUMED_LIFE_SECONDS = 240;
  private static final long LONGEST_LIFE_SECONDS = Duration.ofDays(1).toSeconds();

  private final RestClient issuer;
  private final Call request;
  private final String tokenField;
  private final String expiryField;
  private @Nullable String header;
  private Instant renewAt = Instant.MIN;

  /**
   * Takes tokens from the replies of {@code issuer} to {@code request}.
   *
   * @param expiryField the field that tells when the token expires, in epoch seconds
   */
  public TokenLogin(RestClient issuer, Call request, String tokenField, String expiryField) {
    this.issuer = issuer;
    this.request = request.safeToRepeat().quick();
    this.tokenField = tokenField;
    this.expiryField = expiryField;
  }

  @Override
  public synchronized Optional<String> header() {
    Instant now = issuer.timing().now();
    if (header == null || !now.isBefore(renewAt)) {
      Reply reply = fetch();
      String token = reply.require(tokenField);
      Redactor.add(token);
      if (!token.matches("\\p{Graph}+")) {
        throw StreamsException.service(
            "The token from " + request.url() + " cannot stand in a header. Check that URL.");
      }
      // A span is preferred to a date, which is only as good as the two clocks agree.
      long life =
          reply
              .number("expires_in")
              .or(() -> reply.number(expiryField).map(expiry -> expiry - now.getEpochSecond()))
              .filter(seconds -> seconds > 0)
              .map(seconds -> Math.min(seconds, LONGEST_LIFE_SECONDS))
              .orElse(ASSUMED_LIFE_SECONDS);
      renewAt = now.plusSeconds(Math.max(life - MARGIN_SECONDS, life / 2));
      header = "Bearer " + token;
    }
    return Optional.of(header);
  }

  /** Wraps a failure, so that nobody takes its status for that of the call that needed a token. */
  private Reply fetch() {
    try {
      return issuer.json(request);
    } catch (StreamsException e) {
      throw StreamsException.service("Cannot log in. " + e.getMessage(), e);
    }
  }

  @Override
  public synchronized boolean forget(String refusedHeader, int status) {
    // An expired token can also cause an internal error.
    if (status != 401 && status != 403 && status != 500) {
      return false;
    }
    if (refusedHeader.equals(header)) {
      header = null;
    }
    return true;
  }

  @Override
  public String advice() {
    return "A fresh token was refused too. Check that the credentials are for this server.";
  }
}
