package io.streamsbeam.http.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.http.internal.CallFailure.Outcome;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.hc.client5.http.ConnectTimeoutException;
import org.apache.hc.client5.http.utils.DateUtils;
import org.jspecify.annotations.Nullable;

/** Says in a line or two why a call failed, and what to do. */
final class Diagnosis {

  private static final Set<Integer> BROKEN = Set.of(500, 502, 503, 504);
  private static final int LONGEST_ERROR_BODY = 1 << 20;

  private final Transport transport;
  private final String call;
  private final String origin;

  Diagnosis(Transport transport, Call call, Origin origin) {
    this.transport = transport;
    this.call = ServerText.excerpt(call.toString());
    this.origin = transport.name(origin);
  }

  CallFailure timedOut(Duration limit) {
    return new CallFailure(
        "%s got no answer within %d s. %s"
            .formatted(call, limit.toSeconds(), transport.silenceAdvice()),
        Outcome.UNKNOWN,
        true);
  }

  CallFailure broken(IOException failure) {
    String reason = ServerText.excerpt(String.valueOf(failure.getMessage()));
    if (failure instanceof UnknownHostException
        || failure instanceof ConnectException
        || failure instanceof NoRouteToHostException
        || failure instanceof ConnectTimeoutException) {
      String why =
          failure instanceof UnknownHostException
              ? "unknown host"
              : reason.replaceFirst(".* failed: ", "");
      return new CallFailure(
          "Cannot reach %s: %s. Check %s, and that the server is running."
              .formatted(origin, why, transport.urlOption()),
          Outcome.NOT_DONE,
          failure instanceof ConnectTimeoutException);
    }
    if (failure instanceof SSLPeerUnverifiedException) {
      return lasting(
          "The certificate of %s is for another host: %s. Use a host name that it lists."
              .formatted(origin, reason));
    }
    if (isCausedBy(failure, CertPathBuilderException.class)) {
      return lasting(
          "The certificate of %s is not trusted; it may be self-signed. To trust it, give %s."
              .formatted(origin, transport.trustOption()));
    }
    if (isCausedBy(failure, CertificateException.class)) {
      return lasting(
          "The certificate of %s was refused: %s. Check its names and dates. To trust it, give %s."
              .formatted(origin, reason, transport.trustOption()));
    }
    if (failure instanceof SSLException && reason.contains("unrecognized SSL message")) {
      return lasting(origin + " does not speak TLS. Check the port, or use http://.");
    }
    return new CallFailure(
        "%s got no whole reply: %s. Check the server, and whether its URL needs https://."
            .formatted(call, reason),
        Outcome.UNKNOWN,
        false);
  }

  private static CallFailure lasting(String message) {
    return new CallFailure(message, Outcome.FINAL, false);
  }

  private static boolean isCausedBy(Throwable failure, Class<? extends Throwable> type) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return true;
      }
    }
    return false;
  }

  CallFailure refused(OpenResponse response, Login login) {
    String body = errorText(response);
    int status = transport.meaning(response.status(), body);
    String said = ServerText.isHtml(body) ? "" : ServerText.excerpt(transport.explanation(body));
    Duration retryAfter = delay(String.valueOf(response.header("Retry-After")).strip());
    String advice =
        switch (status) {
          case 301, 302, 303, 307, 308 ->
              "Redirects are not followed. It points to "
                  + ServerText.excerpt(Objects.toString(response.header("Location"), "nowhere"));
          case 401 -> login.advice();
          default ->
              retryAfter != null
                  ? "Try again in " + retryAfter.toSeconds() + " s."
                  : transport.advice(status);
        };
    String detail =
        said.isEmpty() ? (ServerText.isHtml(body) ? " and a web page" : "") : ": " + said;
    String message =
        "%s was refused with HTTP %d%s%s %s"
            .formatted(
                call, response.status(), detail, detail.matches(".*[.?!]") ? "" : ".", advice);
    return new CallFailure(
        message.strip(), outcome(status, retryAfter), false, status, said, retryAfter);
  }

  private static Outcome outcome(int status, @Nullable Duration retryAfter) {
    // A proxy also answers 503 when it has lost the server's reply. It then invites no retry.
    if (status == 408 || status == 429 || (status == 503 && retryAfter != null)) {
      return Outcome.NOT_DONE;
    }
    return BROKEN.contains(status) ? Outcome.UNKNOWN : Outcome.FINAL;
  }

  private static String errorText(OpenResponse response) {
    try {
      return new String(response.start(LONGEST_ERROR_BODY), UTF_8);
    } catch (IOException statusSaysEnough) {
      return "";
    }
  }

  /** Retry-After is a number of seconds or a date. */
  private @Nullable Duration delay(String value) {
    if (value.matches("\\d{1,9}")) {
      return Duration.ofSeconds(Long.parseLong(value));
    }
    Instant date = DateUtils.parseStandardDate(value);
    Instant now = transport.timing().now();
    return date == null ? null : Duration.between(now, date.isAfter(now) ? date : now);
  }
}
