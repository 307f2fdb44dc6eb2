package io.streamsbeam.engine.internal.flame;

import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.ChannelTask;
import io.streamsbeam.engine.internal.run.InputQueue;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordedThread;
import jdk.jfr.consumer.RecordingFile;

/** Reads a recording into a tree of calls for each step. */
final class RecordedStacks {
  private static final Duration PERIOD = Duration.ofMillis(10);
  private static final String IN_JAVA = "jdk.ExecutionSample";
  private static final String IN_NATIVE = "jdk.NativeMethodSample";
  private static final List<String> WAITS =
      List.of("jdk.ThreadSleep", "jdk.ThreadPark", "jdk.JavaMonitorWait", "jdk.JavaMonitorEnter");

  /** What was seen of one stack in one thread. */
  private static final class Seen {
    long inJava;
    long inNative;
    long waitedNanos;
  }

  /** By the ids of their threads. */
  private final Map<Long, Channel> channels = new HashMap<>();

  /** A recording shares one object among the events that have the same stack. */
  private final Map<Channel, IdentityHashMap<RecordedStackTrace, Seen>> seen = new HashMap<>();

  private final Map<Long, Long> nativeSamplesByThread = new HashMap<>();

  RecordedStacks(List<Channel> all) {
    for (Channel channel : all) {
      ChannelTask task = channel.scope().task();
      if (task != null) {
        channels.put(task.thread().getId(), channel);
      }
    }
  }

  static void enableIn(Recording recording) {
    recording.enable(IN_JAVA).withPeriod(PERIOD);
    recording.enable(IN_NATIVE).withPeriod(PERIOD);
    WAITS.forEach(
        name -> recording.enable(name).withThreshold(Duration.ofMillis(1)).withStackTrace());
  }

  /** Returns a tree whose root's children are the steps. */
  CallTree read(Path file) throws IOException {
    try (RecordingFile events = new RecordingFile(file)) {
      while (events.hasMoreEvents()) {
        note(events.readEvent());
      }
    }
    // The recorder takes one thread in native code each period, in turn, so a sample stands for a
    // round.
    Collection<Long> counts = nativeSamplesByThread.values();
    double round =
        counts.isEmpty()
            ? 1
            : counts.stream().mapToDouble(Long::doubleValue).sum() / Collections.max(counts);
    CallTree root = new CallTree("");
    seen.forEach(
        (channel, stacks) -> {
          StepLocator locator = new StepLocator(channel);
          stacks.forEach(
              (stack, times) -> {
                List<StackTraceElement> frames = frames(stack);
                long sampled = (long) ((times.inJava + round * times.inNative) * PERIOD.toNanos());
                // A wait for room in a queue is a later step's time.
                boolean heldUp =
                    frames.stream()
                        .anyMatch(frame -> frame.getClassName().equals(InputQueue.class.getName()));
                long waited = heldUp ? 0 : times.waitedNanos;
                locator
                    .locate(frames, stack.isTruncated())
                    .ifPresent(place -> root.add(place.step(), place.frames(), sampled, waited));
              });
        });
    return root;
  }

  private void note(RecordedEvent event) {
    String type = event.getEventType().getName();
    boolean waits = WAITS.contains(type);
    if (!waits && !type.equals(IN_JAVA) && !type.equals(IN_NATIVE)) {
      return;
    }
    RecordedThread thread = waits ? event.getThread() : event.getThread("sampledThread");
    if (thread == null) {
      return;
    }
    if (type.equals(IN_NATIVE)) {
      nativeSamplesByThread.merge(thread.getJavaThreadId(), 1L, Long::sum);
    }
    Channel channel = channels.get(thread.getJavaThreadId());
    RecordedStackTrace stack = event.getStackTrace();
    if (channel != null && stack != null) {
      Seen times =
          seen.computeIfAbsent(channel, unused -> new IdentityHashMap<>())
              .computeIfAbsent(stack, unused -> new Seen());
      switch (type) {
        case IN_JAVA -> times.inJava++;
        case IN_NATIVE -> times.inNative++;
        default -> times.waitedNanos += event.getDuration().toNanos();
      }
    }
  }

  /** Innermost first. */
  private static List<StackTraceElement> frames(RecordedStackTrace stack) {
    return stack.getFrames().stream()
        .map(RecordedFrame::getMethod)
        .filter(Objects::nonNull)
        .map(
            method -> new StackTraceElement(method.getType().getName(), method.getName(), null, -1))
        .toList();
  }
}
