package io.streamsbeam.portable.internal.steps;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.InstantCoder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.PaneInfo;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.joda.time.Instant;

/** Timers as {@code beam:coder:timer:v1} spells them. */
record TimerCodec(Keys keys, Coder<BoundedWindow> windows) {
  /**
   * A timer that is set, cleared or fired.
   *
   * @param key its identity
   */
  record Setting(
      Object key, String tag, BoundedWindow window, boolean cleared, long time, long hold) {}

  List<Setting> read(ByteString bytes) throws IOException {
    List<Setting> settings = new ArrayList<>();
    for (Decoder in = new Decoder(bytes.toByteArray()); in.hasMore(); ) {
      Object key = keys.read(in);
      String tag = StringUtf8Coder.of().decode(in);
      Iterable<BoundedWindow> all = IterableCoder.of(windows).decode(in);
      boolean cleared = in.readBoolean();
      long time = 0;
      long hold = 0;
      if (!cleared) {
        time = EventTime.clamp(InstantCoder.of().decode(in));
        hold = EventTime.clamp(InstantCoder.of().decode(in));
        PaneInfo unused = PaneInfo.PaneInfoCoder.INSTANCE.decode(in);
      }
      for (BoundedWindow window : all) {
        settings.add(new Setting(key, tag, window, cleared, time, hold));
      }
    }
    return settings;
  }

  void write(Setting timer, Encoder out) throws IOException {
    keys.write(timer.key(), out);
    StringUtf8Coder.of().encode(timer.tag(), out);
    IterableCoder.of(windows).encode(List.of(timer.window()), out);
    out.writeBoolean(false);
    InstantCoder.of().encode(Instant.ofEpochMilli(timer.time()), out);
    InstantCoder.of().encode(Instant.ofEpochMilli(timer.hold()), out);
    PaneInfo.PaneInfoCoder.INSTANCE.encode(PaneInfo.NO_FIRING, out);
  }
}
