package io.streamsbeam.engine.internal.element;

import io.opentelemetry.context.Context;
import java.util.List;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.ValueKind;
import org.apache.beam.sdk.values.WindowedValue;
import org.apache.beam.sdk.values.WindowedValues;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * All that the model knows of an element besides its value. It travels beside the value, so a chain
 * of steps that only map values shares one envelope and allocates nothing.
 */
public final class Envelope {
  private static final List<BoundedWindow> GLOBAL_WINDOW = List.of(GlobalWindow.INSTANCE);

  /** The global window at the start of time. */
  public static final Envelope GLOBAL =
      new Envelope(BoundedWindow.TIMESTAMP_MIN_VALUE, GLOBAL_WINDOW, PaneInfo.NO_FIRING, null);

  /** What few elements carry. */
  public record Extras(
      @Nullable String recordId,
      @Nullable Long recordOffset,
      CausedByDrain drain,
      @Nullable Context trace,
      ValueKind kind) {
    static final Extras NONE = new Extras(null, null, CausedByDrain.NORMAL, null, ValueKind.INSERT);
  }

  private final Instant timestamp;
  private final List<BoundedWindow> windows;
  private final PaneInfo pane;
  private final @Nullable Extras extras;

  Envelope(Instant timestamp, List<BoundedWindow> windows, PaneInfo pane, @Nullable Extras extras) {
    this.timestamp = timestamp;
    this.windows = windows;
    this.pane = pane;
    this.extras = extras;
  }

  public static Envelope of(Instant timestamp, BoundedWindow window, PaneInfo pane) {
    return new Envelope(timestamp, List.of(window), pane, null);
  }

  public static Envelope of(WindowedValue<?> element) {
    Extras extras =
        new Extras(
            element.getRecordId(),
            element.getRecordOffset(),
            element.causedByDrain(),
            element.getOpenTelemetryContext(),
            element.getValueKind());
    return new Envelope(
        element.getTimestamp(),
        List.copyOf(element.getWindows()),
        element.getPaneInfo(),
        extras.equals(Extras.NONE) ? null : extras);
  }

  public Instant timestamp() {
    return timestamp;
  }

  /** Neighbouring elements often share this very list, so a cache may compare it by identity. */
  public List<BoundedWindow> windows() {
    return windows;
  }

  /** The window of an element that is in only one. */
  public BoundedWindow window() {
    return windows.get(0);
  }

  public PaneInfo pane() {
    return pane;
  }

  /** Whether it carries a record id, a trace context or other metadata that most elements lack. */
  public boolean hasExtras() {
    return extras != null;
  }

  public Extras extras() {
    return extras == null ? Extras.NONE : extras;
  }

  /** Whether only a drain has brought the element about. */
  public boolean isDrained() {
    return extras != null && extras.drain() == CausedByDrain.CAUSED_BY_DRAIN;
  }

  @SuppressWarnings("ReferenceEquality") // Only saves an allocation.
  public Envelope at(Instant time) {
    return time == timestamp ? this : new Envelope(time, windows, pane, extras);
  }

  public Envelope in(List<BoundedWindow> newWindows) {
    return new Envelope(timestamp, newWindows, pane, extras);
  }

  public Envelope in(BoundedWindow window) {
    return windows.size() == 1 && window().equals(window) ? this : in(List.of(window));
  }

  /** The same envelope for an element that only a drain has brought about. */
  public Envelope drained() {
    Extras more = extras();
    return new Envelope(
        timestamp,
        windows,
        pane,
        new Extras(
            more.recordId(),
            more.recordOffset(),
            CausedByDrain.CAUSED_BY_DRAIN,
            more.trace(),
            more.kind()));
  }

  public WindowedValue<Object> wrap(@Nullable Object value) {
    Extras more = extras();
    return WindowedValues.of(
        value,
        timestamp,
        windows,
        pane,
        more.recordId(),
        more.recordOffset(),
        more.drain(),
        more.trace(),
        more.kind());
  }
}
