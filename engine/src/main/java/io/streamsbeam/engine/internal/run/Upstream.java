package io.streamsbeam.engine.internal.run;

import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.Arrays;
import java.util.BitSet;

/**
 * How far the senders to one queue have come. They keep it themselves, under the queue's lock, so
 * that the receiver hears only of what all of them have reached, however many they are.
 */
final class Upstream {
  private long[] watermarks = new long[1];
  private int senders;
  private long watermark = EventTime.START;

  /** The senders that stand at the lowest watermark. */
  private int lowest;

  /** The senders whose copy of the current barrier has come. */
  private final BitSet arrived = new BitSet();

  int addSender() {
    if (senders == watermarks.length) {
      watermarks = Arrays.copyOf(watermarks, 2 * senders);
    }
    watermarks[senders] = EventTime.START;
    lowest++;
    return senders++;
  }

  boolean hasSenders() {
    return senders > 0;
  }

  /** The lowest watermark of any sender. */
  long watermark() {
    return watermark;
  }

  /** Raises a sender's watermark, and tells whether that has raised the lowest. */
  boolean raise(int sender, long time) {
    checkState(time > watermarks[sender], "A sender's watermark must rise");
    boolean wasLowest = watermarks[sender] == watermark;
    watermarks[sender] = time;
    if (!wasLowest || --lowest > 0) {
      return false;
    }
    watermark = Arrays.stream(watermarks, 0, senders).min().orElseThrow();
    lowest = (int) Arrays.stream(watermarks, 0, senders).filter(each -> each == watermark).count();
    return true;
  }

  /** Notes a sender's barrier, and tells whether it was the last. */
  boolean completesBarrier(int sender) {
    checkState(!arrived.get(sender), "A sender has passed one barrier twice");
    arrived.set(sender);
    boolean last = arrived.nextClearBit(0) == senders;
    if (last) {
      arrived.clear();
    }
    return last;
  }

  boolean isPastBarrier(int sender) {
    return arrived.get(sender);
  }
}
