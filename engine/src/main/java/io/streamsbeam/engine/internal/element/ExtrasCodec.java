package io.streamsbeam.engine.internal.element;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.MapCoder;
import org.apache.beam.sdk.coders.NullableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.ValueKind;
import org.jspecify.annotations.Nullable;

/** Writes what few elements carry. A trace context is stored as its W3C headers, as in Beam. */
final class ExtrasCodec {
  private static final int NONE = 0;
  private static final int UNTRACED = 1;
  private static final int TRACED = 2;

  private static final Coder<@Nullable String> ID = NullableCoder.of(StringUtf8Coder.of());
  private static final Coder<@Nullable Long> OFFSET = NullableCoder.of(VarLongCoder.of());
  private static final Coder<Map<String, String>> HEADERS =
      MapCoder.of(StringUtf8Coder.of(), StringUtf8Coder.of());

  private ExtrasCodec() {}

  static void write(Envelope envelope, Encoder out) throws IOException {
    if (!envelope.hasExtras()) {
      out.write(NONE);
      return;
    }
    Envelope.Extras extras = envelope.extras();
    Context trace = extras.trace();
    out.write(trace == null ? UNTRACED : TRACED);
    ID.encode(extras.recordId(), out);
    OFFSET.encode(extras.recordOffset(), out);
    out.writeString(extras.drain().name());
    out.writeString(extras.kind().name());
    if (trace != null) {
      Map<String, String> headers = new HashMap<>();
      W3CTraceContextPropagator.getInstance()
          .inject(trace, headers, (unused, name, value) -> headers.put(name, value));
      HEADERS.encode(headers, out);
    }
  }

  static Envelope.@Nullable Extras read(Decoder in) throws IOException {
    int form = in.read();
    if (form == NONE) {
      return null;
    }
    String id = ID.decode(in);
    Long offset = OFFSET.decode(in);
    CausedByDrain drain = CausedByDrain.valueOf(in.readString());
    ValueKind kind = ValueKind.valueOf(in.readString());
    Context trace =
        form == TRACED
            ? W3CTraceContextPropagator.getInstance()
                .extract(Context.root(), HEADERS.decode(in), new Headers())
            : null;
    return new Envelope.Extras(id, offset, drain, trace, kind);
  }

  private static final class Headers implements TextMapGetter<Map<String, String>> {
    @Override
    public Iterable<String> keys(Map<String, String> headers) {
      return headers.keySet();
    }

    @Override
    public @Nullable String get(@Nullable Map<String, String> headers, String name) {
      return requireNonNull(headers).get(name);
    }
  }
}
