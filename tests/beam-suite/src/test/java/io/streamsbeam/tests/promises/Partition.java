package io.streamsbeam.tests.promises;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.joda.time.Instant;

/** One partition of a message queue. A message is a number, which is also its timestamp and id. */
final class Partition {
  final List<Long> messages = Collections.synchronizedList(new ArrayList<>());

  /** How many messages readers have taken, counting repeats. */
  final AtomicLong reads = new AtomicLong();

  /** How many of the first messages the runner has finalized a mark for. */
  volatile int acknowledged;

  volatile IntConsumer onAcknowledge = count -> {};
  volatile Instant watermark = new Instant(0);

  Partition send(long from, long to) {
    messages.addAll(LongStream.range(from, to).boxed().toList());
    return this;
  }

  Partition advanceTo(long millis) {
    watermark = new Instant(millis);
    return this;
  }

  Partition finish() {
    watermark = BoundedWindow.TIMESTAMP_MAX_VALUE;
    return this;
  }
}
