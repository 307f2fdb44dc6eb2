package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What one channel has heard from the channels that send to it. */
final class Upstream {
  private long[] watermarks = new long[0];
  private long watermark = EventTime.END;
  private int barriers;
  private @Nullable Round round;

  int addSender() {
    watermarks = Arrays.copyOf(watermarks, watermarks.length + 1);
    watermarks[watermarks.length - 1] = EventTime.START;
    watermark = EventTime.START;
    return watermarks.length - 1;
  }

  boolean hasSenders() {
    return watermarks.length > 0;
  }

  /** The lowest watermark of any sender; the end of time if there is none. */
  long watermark() {
    return watermark;
  }

  void note(Message.Watermark message) {
    boolean wasLowest = watermarks[message.sender()] == watermark;
    watermarks[message.sender()] = message.time();
    if (wasLowest) {
      watermark = Arrays.stream(watermarks).min().orElseThrow();
    }
  }

  void note(Message.Barrier message) {
    barriers++;
    round = message.round();
  }

  /** The round whose barrier has come from every sender, once. */
  @Nullable Round takeRound() {
    if (barriers < watermarks.length) {
      return null;
    }
    barriers = 0;
    return round;
  }
}
