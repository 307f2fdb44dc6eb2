package io.streamsbeam.sdk.internal.swift;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.http.internal.OpenResponse.Parser;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URLDecoder;
import java.util.function.Function;

/** Calls to one Swift account, whose URLs are paths below it. They fail as Beam's file API does. */
final class SwiftHttp {
  private final SwiftTransport transport;
  private final Keystone keystone;

  SwiftHttp(SwiftSettings settings, Timing timing) {
    this.transport = new SwiftTransport(settings.trustStore(), timing);
    this.keystone = new Keystone(settings, transport);
  }

  /** What the parser makes of the reply. If reading the reply fails, the call is sent again. */
  <T> T send(Call call, Parser<T> parser) throws IOException {
    return toAccount(call, whole -> transport.send(whole, keystone, wary(parser)));
  }

  /** As {@link #send}, but the caller closes the reply. */
  <T> T open(Call call, Parser<T> parser) throws IOException {
    return toAccount(call, whole -> transport.open(whole, keystone, parser));
  }

  private <T> T toAccount(Call call, Function<Call, T> sender) throws IOException {
    try {
      return sender.apply(call.to(keystone.accountUrl() + call.url()));
    } catch (StreamsException e) {
      String verb =
          switch (call.method()) {
            case "PUT" -> "write";
            case "DELETE" -> "delete";
            default -> "read";
          };
      String path = URLDecoder.decode(call.url().replaceFirst("\\?.*", ""), UTF_8);
      String message = "Cannot %s swift:/%s: %s".formatted(verb, path, e.getMessage());
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException(message);
      }
      throw CallFailure.behind(e).filter(failure -> !failure.mayHaveTakenEffect()).isPresent()
          ? new RefusedException(message)
          : new IOException(message, StreamsException.service(message));
    }
  }

  /** Takes an unchecked exception of the parser to mean that the reply makes no sense. */
  static <T> Parser<T> wary(Parser<T> parser) {
    return reply -> {
      try {
        return parser.parse(reply);
      } catch (StreamsException e) {
        throw e;
      } catch (RuntimeException e) {
        throw StreamsException.service("The reply is not OpenStack's. Check --swiftAuthUrl.");
      }
    };
  }
}
