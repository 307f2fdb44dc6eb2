package io.streamsbeam.engine.internal.element;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** Writes an element with its envelope. */
public record ElementCoder(Coder<Object> values, Coder<BoundedWindow> windows) {
  public void encode(@Nullable Object value, Envelope envelope, Encoder out) throws IOException {
    out.writeLong(envelope.timestamp().getMillis());
    out.writeLong(envelope.windows().size());
    for (BoundedWindow window : envelope.windows()) {
      windows.encode(window, out);
    }
    PaneInfo.PaneInfoCoder.INSTANCE.encode(envelope.pane(), out);
    ExtrasCodec.write(envelope, out);
    values.encode(value, out);
  }

  /** Reads the first half of an element. {@link #decodeValue} must follow. */
  public Envelope decodeEnvelope(Decoder in) throws IOException {
    Instant timestamp = Instant.ofEpochMilli(in.readLong());
    List<BoundedWindow> inWindows = new ArrayList<>();
    for (long left = in.readLong(); left > 0; left--) {
      inWindows.add(windows.decode(in));
    }
    PaneInfo pane = PaneInfo.PaneInfoCoder.INSTANCE.decode(in);
    return new Envelope(timestamp, List.copyOf(inWindows), pane, ExtrasCodec.read(in));
  }

  public @Nullable Object decodeValue(Decoder in) throws IOException {
    return values.decode(in);
  }
}
