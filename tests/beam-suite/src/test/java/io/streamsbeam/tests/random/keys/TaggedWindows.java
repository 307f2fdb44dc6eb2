package io.streamsbeam.tests.random.keys;

import java.util.Collection;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.DelegateCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.NonMergingWindowFn;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.joda.time.Instant;

/** A user's windows, which all end at once and differ only in a tag of the keys' type. */
final class TaggedWindows<K> extends NonMergingWindowFn<Object, TaggedWindows.Tagged<K>> {
  /** Beam asks a window, unlike a key, for an {@code equals} that agrees with its coder. */
  static final class Tagged<K> extends BoundedWindow {
    private final K tag;
    private final String encoded;

    Tagged(KeyType<K> type, K tag) {
      this.tag = tag;
      this.encoded = type.encoded(tag);
    }

    @Override
    public Instant maxTimestamp() {
      return new Instant(10_000);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Tagged<?> window && window.encoded.equals(encoded);
    }

    @Override
    public int hashCode() {
      return encoded.hashCode();
    }

    @Override
    public String toString() {
      return "tag " + encoded;
    }
  }

  private final Keyed<K> input;

  TaggedWindows(Keyed<K> input) {
    this.input = input;
  }

  Tagged<K> at(long millis) {
    return new Tagged<>(input.type(), input.key(millis / 50));
  }

  @Override
  public Collection<Tagged<K>> assignWindows(AssignContext context) {
    return List.of(at(context.timestamp().getMillis()));
  }

  @Override
  public Coder<Tagged<K>> windowCoder() {
    KeyType<K> type = input.type();
    return DelegateCoder.of(type.coder(), window -> window.tag, tag -> new Tagged<>(type, tag));
  }

  @Override
  @SuppressWarnings("deprecation") // Abstract, though deprecated.
  public boolean isCompatible(WindowFn<?, ?> other) {
    return other instanceof TaggedWindows;
  }

  @Override
  public WindowMappingFn<Tagged<K>> getDefaultWindowMappingFn() {
    return new WindowMappingFn<>() {
      @Override
      @SuppressWarnings("unchecked") // The main input has these windows too.
      public Tagged<K> getSideInputWindow(BoundedWindow main) {
        return (Tagged<K>) main;
      }
    };
  }
}
