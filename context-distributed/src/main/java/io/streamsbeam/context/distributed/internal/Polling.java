package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.base.internal.Notices;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Waits for long work on a server, and tells the user how it goes. */
public final class Polling {

  private static final Duration PAUSE = Duration.ofSeconds(1);
  private static final Duration REMINDER = Duration.ofSeconds(15);
  private static final Set<String> BUILD_PENDING =
      Set.of("created", "submitted", "notBuilt", "waiting", "building");

  private final StreamsTransport transport;

  public Polling(StreamsTransport transport) {
    this.transport = transport;
  }

  /** The first reply that is finished. Each has a {@code status}. */
  public Reply until(String what, Supplier<Reply> poll, Predicate<Reply> finished) {
    Instant start = transport.timing().now();
    Instant lastReport = start;
    String reported = "";
    while (true) {
      Reply reply = poll.get();
      Instant now = transport.timing().now();
      Duration spent = Duration.between(start, now);
      String status = ServerText.excerpt(reply.text("status").orElse("unknown"));
      if (!status.equals(reported) || now.isAfter(lastReport.plus(REMINDER))) {
        Notices.print("%s: %s (%d s)".formatted(what, status, spent.toSeconds()));
        reported = status;
        lastReport = now;
      }
      if (finished.test(reply)) {
        return reply;
      }
      if (spent.compareTo(transport.longLimit()) >= 0) {
        throw new StreamsException(
            StreamsException.Kind.TIMEOUT,
            "%s is still '%s' after %d s. Try again, or raise --restTimeoutSeconds."
                .formatted(what, status, spent.toSeconds()),
            null);
      }
      transport.timing().pause(PAUSE);
    }
  }

  /** The build once it is built. If it ends otherwise, the error shows the compiler's messages. */
  public Reply untilBuilt(Supplier<Reply> poll, Supplier<List<String>> messages) {
    Reply build =
        until("The remote build", poll, reply -> !BUILD_PENDING.contains(reply.require("status")));
    String status = build.require("status");
    if (status.equals("built")) {
      return build;
    }
    List<String> lines;
    try {
      lines = messages.get();
    } catch (StreamsException e) {
      lines = List.of("Its messages could not be read. " + e.getMessage());
    }
    throw new StreamsException(
        StreamsException.Kind.FAILED,
        "The remote build ended as '" + ServerText.excerpt(status) + "'." + ServerText.tail(lines),
        null);
  }
}
