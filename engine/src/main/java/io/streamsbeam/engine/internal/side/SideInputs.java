package io.streamsbeam.engine.internal.side;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.beam.runners.core.SideInputReader;
import org.apache.beam.sdk.transforms.ViewFn;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.PCollectionView;
import org.jspecify.annotations.Nullable;

/** The side inputs of one DoFn in one channel. */
public final class SideInputs implements SideInputReader {
  private static final int CACHED_VIEWS = 128;

  private final Map<String, Reader> byTag = new HashMap<>();

  /**
   * Starts to read.
   *
   * @param allowedLateness that of the main input
   */
  public SideInputs(Map<String, SideInput> sideInputs, long allowedLateness) {
    sideInputs.forEach((tag, input) -> byTag.put(tag, new Reader(input, allowedLateness)));
  }

  /** Notes that the DoFn is done with everything before this time, late elements aside. */
  public void advance(long watermark) {
    for (Reader reader : byTag.values()) {
      reader.horizon.set(watermark - reader.reach);
    }
  }

  /** What the function makes of a window's latest pane. */
  public @Nullable Object read(String tag, ViewFn<Object, Object> fn, BoundedWindow window) {
    return requireNonNull(byTag.get(tag), tag).read(fn, window);
  }

  @Override
  @SuppressWarnings("deprecation") // Beam's runners have no other way to a view's tag and function.
  public <T> @Nullable T get(PCollectionView<T> view, BoundedWindow window) {
    Reader reader = byTag.get(view.getTagInternal().getId());
    if (reader == null) {
      throw new IllegalArgumentException(
          "calling sideInput() with unknown view; declare it with ParDo's withSideInputs");
    }
    return unchecked(reader.read(unchecked(view.getViewFn()), window));
  }

  @Override
  @SuppressWarnings("deprecation") // As above.
  public <T> boolean contains(PCollectionView<T> view) {
    return byTag.containsKey(view.getTagInternal().getId());
  }

  @Override
  public boolean isEmpty() {
    return byTag.isEmpty();
  }

  private static final class Reader {
    private record Cached(Contents contents, @Nullable Object view) {}

    final SideInputStore store;
    final AtomicLong horizon;

    /** How far a side window's end may lie behind the watermark and still be read. */
    final long reach;

    final Map<BoundedWindow, Cached> views = new HashMap<>();

    Reader(SideInput input, long allowedLateness) {
      store = input.store();
      horizon = store.newHorizon();
      reach =
          Math.min(allowedLateness, 2 * EventTime.END)
              + Math.min(input.mapping().maximumLookback().getMillis(), 2 * EventTime.END);
    }

    @Nullable Object read(ViewFn<Object, Object> fn, BoundedWindow window) {
      Contents contents = store.contents(window);
      Cached cached = views.get(window);
      if (cached == null || !cached.contents().equals(contents)) {
        if (views.size() == CACHED_VIEWS) {
          views.clear();
        }
        cached = new Cached(contents, contents.view(fn));
        views.put(window, cached);
      }
      return cached.view();
    }
  }
}
