package io.streamsbeam.translator.internal.graph.kafka;

import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names a batch of one shard, in the job's state and in Kafka.
 *
 * @param writer drawn for the shard's first batch, and kept by all that continue the job's state
 * @param number counts the shard's batches from 0
 * @param millis when the number was given, which never goes back within one history. A job that
 *     returns to an older savepoint gives the same numbers to other batches, but later.
 */
record BatchMark(String writer, long number, long millis) {
  private static final Pattern FORM =
      Pattern.compile("streams-beam:1 (\\S+) (\\d{1,18}) (\\d{1,18})");

  static BatchMark first() {
    return new BatchMark(UUID.randomUUID().toString(), 0, System.currentTimeMillis());
  }

  static Optional<BatchMark> parse(String text) {
    Matcher parts = FORM.matcher(text);
    return parts.matches()
        ? Optional.of(
            new BatchMark(
                parts.group(1), Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3))))
        : Optional.empty();
  }

  BatchMark next() {
    return new BatchMark(writer, number + 1, Math.max(millis, System.currentTimeMillis()));
  }

  /** Whether this is that batch, or came before it in the same history. */
  boolean isCoveredBy(BatchMark written) {
    return number <= written.number && millis <= written.millis;
  }

  @Override
  public String toString() {
    return "streams-beam:1 " + writer + " " + number + " " + millis;
  }
}
