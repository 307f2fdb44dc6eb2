package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.spill.WaitingElements;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Elements as {@code beam:coder:windowed_value:v1} spells them. Neighbours share their envelope.
 */
final class WireCoder {
  private static final int TIME_BYTES = 8;

  /** Decodes one value. */
  interface Reader {
    @Nullable Object read(InputStream in) throws IOException;
  }

  private final StatePages.Writer<Object> writer;
  private final Reader reader;
  private final Coder<Iterable<BoundedWindow>> windows;
  private @Nullable Envelope written;
  private byte[] header = {};

  WireCoder(StatePages.Writer<Object> writer, Reader reader, Coder<BoundedWindow> windows) {
    this.writer = writer;
    this.reader = reader;
    this.windows = IterableCoder.of(windows);
  }

  static WireCoder of(Coder<Object> values, Coder<BoundedWindow> windows) {
    return new WireCoder(values::encode, values::decode, windows);
  }

  @SuppressWarnings("ReferenceEquality") // Only saves encoding.
  void write(@Nullable Object value, Envelope envelope, Encoder out) throws IOException {
    if (written == null
        || envelope.windows() != written.windows()
        || envelope.pane() != written.pane()) {
      Encoder rest = new Encoder();
      windows.encode(envelope.windows(), rest);
      PaneInfo.PaneInfoCoder.INSTANCE.encode(envelope.pane(), rest);
      header = rest.takeBytes();
      written = envelope;
    }
    long time = envelope.timestamp().getMillis() - Long.MIN_VALUE;
    for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      out.write((int) (time >>> shift));
    }
    out.write(header);
    writer.write(unchecked(value), out);
  }

  void readAll(byte[] bytes, WaitingElements.Taker taker) throws IOException {
    Cursor in = new Cursor(bytes);
    Envelope envelope = Envelope.GLOBAL;
    // Where the last element's windows and pane lie. Those bytes tell their own length.
    int from = 0;
    int length = 0;
    while (in.position < bytes.length) {
      long time = in.readTime();
      int end = in.position + length;
      if (length > 0
          && end <= bytes.length
          && Arrays.equals(bytes, from, from + length, bytes, in.position, end)) {
        in.position = end;
        envelope =
            time == envelope.timestamp().getMillis()
                ? envelope
                : envelope.at(Instant.ofEpochMilli(time));
      } else {
        from = in.position;
        List<BoundedWindow> all = new ArrayList<>();
        windows.decode(in).forEach(all::add);
        envelope =
            Envelope.of(
                    Instant.ofEpochMilli(time),
                    GlobalWindow.INSTANCE,
                    PaneInfo.PaneInfoCoder.INSTANCE.decode(in))
                .in(List.copyOf(all));
        length = in.position - from;
      }
      Object value = reader.read(in);
      if (!envelope.windows().isEmpty()) {
        taker.take(value, envelope);
      }
    }
  }

  private static final class Cursor extends InputStream {
    private final byte[] bytes;
    private int position;

    Cursor(byte[] bytes) {
      this.bytes = bytes;
    }

    long readTime() {
      long time = 0;
      for (int i = 0; i < TIME_BYTES; i++) {
        time = time << Byte.SIZE | Byte.toUnsignedLong(bytes[position++]);
      }
      return time + Long.MIN_VALUE;
    }

    @Override
    public int read() {
      return position < bytes.length ? Byte.toUnsignedInt(bytes[position++]) : -1;
    }

    @Override
    public int read(byte[] target, int offset, int length) {
      int count = Math.min(length, bytes.length - position);
      System.arraycopy(bytes, position, target, offset, count);
      position += count;
      return count == 0 && length > 0 ? -1 : count;
    }
  }
}
