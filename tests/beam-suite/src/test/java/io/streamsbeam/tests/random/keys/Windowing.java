package io.streamsbeam.tests.random.keys;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.SlidingWindows;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** The kinds of window, each with its model. */
enum Windowing {
  GLOBAL,
  FIXED,
  TAGGED,
  SLIDING,
  SESSIONS;

  private static final long SIZE = 200;
  private static final long GAP = 45;

  WindowFn<Object, ?> function(Keyed<?> input) {
    return switch (this) {
      case GLOBAL -> new GlobalWindows();
      case FIXED -> FixedWindows.of(Duration.millis(SIZE));
      case TAGGED -> new TaggedWindows<>(input);
      case SLIDING -> SlidingWindows.of(Duration.millis(2 * SIZE)).every(Duration.millis(SIZE));
      case SESSIONS -> Sessions.withGapDuration(Duration.millis(GAP));
    };
  }

  /** Deals the ascending numbers of one key's elements into their windows. */
  Map<BoundedWindow, List<Long>> deal(Keyed<?> input, List<Long> numbers) {
    Map<BoundedWindow, List<Long>> dealt = new HashMap<>();
    for (long number : numbers) {
      long millis = Keyed.millis(number);
      long start = millis - millis % SIZE;
      List<BoundedWindow> windows =
          switch (this) {
            case GLOBAL -> List.of(GlobalWindow.INSTANCE);
            case FIXED -> List.of(span(start, start + SIZE));
            case TAGGED -> List.of(new TaggedWindows<>(input).at(millis));
            case SLIDING ->
                List.of(span(start - SIZE, start + SIZE), span(start, start + 2 * SIZE));
            case SESSIONS -> List.of(session(millis, numbers));
          };
      windows.forEach(w -> dealt.computeIfAbsent(w, unused -> new ArrayList<>()).add(number));
    }
    return dealt;
  }

  private static BoundedWindow session(long millis, List<Long> numbers) {
    long start = Long.MIN_VALUE;
    long end = Long.MIN_VALUE;
    for (long number : numbers) {
      long next = Keyed.millis(number);
      if (next >= end) {
        if (next > millis) {
          break;
        }
        start = next;
      }
      end = next + GAP;
    }
    return span(start, end);
  }

  private static BoundedWindow span(long start, long end) {
    return new IntervalWindow(new Instant(start), new Instant(end));
  }
}
