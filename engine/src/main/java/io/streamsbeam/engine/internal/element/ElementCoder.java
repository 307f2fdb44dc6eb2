package io.streamsbeam.engine.internal.element;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.ValueKind;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** Writes an element with its envelope. Only a trace context is left behind. */
public record ElementCoder(Coder<Object> values, Coder<BoundedWindow> windows) {
  public void encode(@Nullable Object value, Envelope envelope, Encoder out) throws IOException {
    out.writeLong(envelope.timestamp().getMillis());
    out.writeLong(envelope.windows().size());
    for (BoundedWindow window : envelope.windows()) {
      windows.encode(window, out);
    }
    PaneInfo.PaneInfoCoder.INSTANCE.encode(envelope.pane(), out);
    out.writeBoolean(envelope.hasExtras());
    if (envelope.hasExtras()) {
      Envelope.Extras extras = envelope.extras();
      NullableCoder.of(StringUtf8Coder.of()).encode(extras.recordId(), out);
      NullableCoder.of(VarLongCoder.of()).encode(extras.recordOffset(), out);
      out.writeString(extras.drain().name());
      out.writeString(extras.kind().name());
    }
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
    Envelope.Extras extras =
        in.readBoolean()
            ? new Envelope.Extras(
                NullableCoder.of(StringUtf8Coder.of()).decode(in),
                NullableCoder.of(VarLongCoder.of()).decode(in),
                CausedByDrain.valueOf(in.readString()),
                null,
                ValueKind.valueOf(in.readString()))
            : null;
    return new Envelope(timestamp, List.copyOf(inWindows), pane, extras);
  }

  public @Nullable Object decodeValue(Decoder in) throws IOException {
    return values.decode(in);
  }
}
