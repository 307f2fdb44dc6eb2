package io.streamsbeam.engine.internal.flow;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import java.util.List;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.SlidingWindows;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** Window.into. Neighbours in time get one list of windows where the function allows that. */
public final class AssignWindows extends Operator {
  private final WindowFn<Object, BoundedWindow> fn;
  private final Element element;

  /** How often a window starts, if only time decides an element's windows; else 0. */
  private final long period;

  /** The windows of every time from {@code sharedFrom} until before {@code sharedUntil}. */
  private List<BoundedWindow> shared = List.of();

  private long sharedFrom;
  private long sharedUntil;

  public AssignWindows(Site site, WindowFn<Object, BoundedWindow> fn) {
    super(site);
    this.fn = fn;
    this.element = new Element(fn);
    this.period = job.tuning().fastPaths() ? periodOf(fn) : 0;
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws Exception {
    List<BoundedWindow> earlier = envelope.windows();
    for (int i = 0; i < earlier.size(); i++) {
      List<BoundedWindow> windows = assign(value, envelope.timestamp(), earlier.get(i));
      if (!windows.isEmpty()) {
        output.emit(value, envelope.in(windows));
      }
    }
  }

  private List<BoundedWindow> assign(@Nullable Object value, Instant time, BoundedWindow earlier)
      throws Exception {
    if (time.getMillis() >= sharedFrom && time.getMillis() < sharedUntil) {
      return shared;
    }
    element.value = value;
    element.time = time;
    element.window = earlier;
    List<BoundedWindow> windows = List.copyOf(fn.assignWindows(element));
    if (period > 0 && !windows.isEmpty()) {
      share(windows, time.getMillis());
    }
    return windows;
  }

  /** The list holds until one of its windows ends or the next starts, and likewise backwards. */
  private void share(List<BoundedWindow> windows, long time) {
    long lastStart = Long.MIN_VALUE;
    long firstEnd = Long.MAX_VALUE;
    for (BoundedWindow window : windows) {
      lastStart = Math.max(lastStart, ((IntervalWindow) window).start().getMillis());
      firstEnd = Math.min(firstEnd, ((IntervalWindow) window).end().getMillis());
    }
    // Beam rounds times before the epoch in its own way, so those are left to it.
    if (time >= period) {
      shared = windows;
      sharedFrom = Math.max(period, Math.max(lastStart, firstEnd - period));
      sharedUntil = Math.min(firstEnd, lastStart + period);
    }
  }

  private static long periodOf(Object fn) {
    if (fn instanceof FixedWindows fixed) {
      return fixed.getSize().getMillis();
    }
    return fn instanceof SlidingWindows sliding ? sliding.getPeriod().getMillis() : 0;
  }

  private static final class Element extends WindowFn<Object, BoundedWindow>.AssignContext {
    @Nullable Object value;
    Instant time = BoundedWindow.TIMESTAMP_MIN_VALUE;
    BoundedWindow window = GlobalWindow.INSTANCE;

    Element(WindowFn<Object, BoundedWindow> fn) {
      fn.super();
    }

    @Override
    public @Nullable Object element() {
      return value;
    }

    @Override
    public Instant timestamp() {
      return time;
    }

    @Override
    public BoundedWindow window() {
      return window;
    }
  }
}
