package io.streamsbeam.context.distributed.internal.http;

import io.streamsbeam.context.distributed.internal.http.CallFailure.Outcome;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.hc.client5.http.ConnectTimeoutException;
import org.apache.hc.client5.http.utils.DateUtils;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpResponse;

/** Says in a line or two why a call failed, and what to do. */
final class Diagnosis {

  private final String call;
  private final String origin;

  Diagnosis(Call call, Origin origin) {

    this.call = ServerText.excerpt(call.toString());
    this.origin = origin.toString();
  }

  CallFailure timedOut(Duration limit) {
    return new CallFailure(
        "%s got no answer within %d s. Check the server, or raise --restTimeoutSeconds."
            .formatted(call, limit.toSeconds()),
        Outcome.UNKNOWN);
  }

  CallFailure broken(IOException failure) {
    String reason = ServerText.excerpt(String.valueOf(failure.getMessage()));
    if (failure instanceof UnknownHostException) {
      return new CallFailure(
          "Cannot reach " + origin + ": unknown host. Check the URL.", Outcome.NOT_DONE);
    }
    if (failure instanceof ConnectException
        || failure instanceof NoRouteToHostException
        || failure instanceof ConnectTimeoutException) {
      return new CallFailure(
          "Cannot reach %s: %s. Check the URL, and that the server is running."
              .formatted(origin, reason.replaceFirst(".* failed: ", "")),
          Outcome.NOT_DONE);
    }
    if (failure instanceof SSLPeerUnverifiedException) {
      return new CallFailure(
          "The certificate of %s is for another host: %s. Use a host name that it lists."
              .formatted(origin, reason),
          Outcome.FINAL);
    }
    if (isCausedBy(failure, CertPathBuilderException.class)) {
      return new CallFailure(
          ("The certificate of %s is not trusted; it may be self-signed. To trust it, give"
                  + " --trustStore=FILE: a PEM file or Java trust store that holds it.")
              .formatted(origin),
          Outcome.FINAL);
    }
    if (isCausedBy(failure, CertificateException.class)) {
      return new CallFailure(
          ("The certificate of %s was refused: %s. Check its names and dates, and the file given"
                  + " as --trustStore.")
              .formatted(origin, reason),
          Outcome.FINAL);
    }
    if (failure instanceof SSLException && reason.contains("unrecognized SSL message")) {
      return new CallFailure(
          origin + " does not speak TLS. Check the port, or use http://.", Outcome.FINAL);
    }
    return new CallFailure(
        "%s got no whole reply: %s. Check the server, and whether its URL needs https://."
            .formatted(call, reason),
        Outcome.UNKNOWN);
  }

  private static boolean isCausedBy(Throwable failure, Class<? extends Throwable> type) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return true;
      }
    }
    return false;
  }

  CallFailure refused(HttpResponse response, String body, String loginAdvice, Instant now) {
    int code = response.getCode();
    // Streams 5.5 turns a token down with an internal error that has these words.
    int status = code == 500 && body.contains("invalid platform token") ? 401 : code;
    String said = ServerText.excerpt(explanation(body));
    Optional<Duration> retryAfter = header(response, "Retry-After").flatMap(v -> delay(v, now));
    String advice =
        switch (status) {
          case 301, 302, 303, 307, 308 ->
              "Redirects are not followed. It points to "
                  + ServerText.excerpt(header(response, "Location").orElse("nowhere"));
          case 401 -> loginAdvice;
          case 403 -> "Ask the server's administrator for permission.";
          case 404 -> "Check the URL.";
          case 413 -> "The upload is too large: stage less, or have the server's limit raised.";
          default ->
              retryAfter
                  .map(delay -> "Try again in " + delay.toSeconds() + " s.")
                  .orElse(status >= 500 || status == 429 ? "Try again later." : "");
        };
    String detail = said.isEmpty() ? (isHtml(body) ? " and a web page" : "") : ": " + said;
    String message =
        "%s was refused with HTTP %d%s%s %s"
            .formatted(call, code, detail, detail.matches(".*[.?!]") ? "" : ".", advice);
    return new CallFailure(message.strip(), status, said, retryAfter.orElse(null));
  }

  /** The message of an error body, in the shapes of Streams, the service and IAM. */
  private static String explanation(String body) {
    if (isHtml(body)) {
      return "";
    }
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

  static boolean isHtml(String body) {
    return body.stripLeading().startsWith("<");
  }

  static Optional<String> header(HttpResponse response, String name) {
    return Optional.ofNullable(response.getFirstHeader(name)).map(Header::getValue);
  }

  /** Retry-After is a number of seconds or a date. */
  private static Optional<Duration> delay(String value, Instant now) {
    if (value.matches("\\d{1,9}")) {
      return Optional.of(Duration.ofSeconds(Long.parseLong(value)));
    }
    return Optional.ofNullable(DateUtils.parseStandardDate(value))
        .map(date -> date.isAfter(now) ? Duration.between(now, date) : Duration.ZERO);
  }
}
