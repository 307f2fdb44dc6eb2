package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.ElementCoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Flow;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CustomCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.WindowedValue;
import org.apache.beam.sdk.values.WindowedValues;

/** Writes an element as Beam does, unless it carries something that Beam's form leaves out. */
final class SortedElementCoder extends CustomCoder<WindowedValue<Object>> {
  /** Beam's form starts with a timestamp, whose first byte is never this. */
  private static final int WHOLE = 0;

  private final Coder<Object> values;
  private final Coder<BoundedWindow> windows;
  private final Coder<WindowedValue<Object>> plain;

  SortedElementCoder(Flow input) {
    this.values = input.coder();
    this.windows = input.windowCoder();
    this.plain = WindowedValues.getFullCoder(values, windows);
  }

  @Override
  public void encode(WindowedValue<Object> element, OutputStream out) throws IOException {
    Envelope envelope = Envelope.of(element);
    if (!envelope.hasExtras()) {
      plain.encode(element, out);
      return;
    }
    Encoder whole = new Encoder();
    new ElementCoder(values, windows).encode(element.getValue(), envelope, whole);
    out.write(WHOLE);
    ByteArrayCoder.of().encode(whole.takeBytes(), out);
  }

  @Override
  public WindowedValue<Object> decode(InputStream in) throws IOException {
    int first = in.read();
    if (first != WHOLE) {
      PushbackInputStream again = new PushbackInputStream(in);
      again.unread(first);
      return plain.decode(again);
    }
    Decoder whole = new Decoder(ByteArrayCoder.of().decode(in));
    ElementCoder coder = new ElementCoder(values, windows);
    return coder.decodeEnvelope(whole).wrap(coder.decodeValue(whole));
  }
}
