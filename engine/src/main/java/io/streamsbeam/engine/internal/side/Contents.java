package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Flow;
import java.io.IOException;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.transforms.Materializations;
import org.apache.beam.sdk.transforms.ViewFn;
import org.jspecify.annotations.Nullable;

/** One pane of a side input. All channels share it, and nothing changes it. */
final class Contents {
  private final Iterable<Object> values;
  private final Flow flow;

  /** Made by the first reader that needs it, under the monitor. */
  private Materializations.@Nullable MultimapView<Object, Object> index;

  private byte @Nullable [] encoded;

  Contents(Iterable<Object> values, Flow flow) {
    this.values = values;
    this.flow = flow;
  }

  /** A new view, as a DoFn gets it. Views cache, so each channel has its own. */
  @Nullable Object view(ViewFn<Object, Object> fn) {
    boolean byKey =
        fn.getMaterialization().getUrn().equals(Materializations.MULTIMAP_MATERIALIZATION_URN);
    Materializations.IterableView<Object> all = () -> values;
    return fn.apply(byKey ? index() : all);
  }

  /** Kept, because most side inputs are the same in every checkpoint. */
  byte[] encoded() throws IOException {
    if (encoded == null) {
      Encoder out = new Encoder();
      IterableCoder.of(flow.coder()).encode(values, out);
      encoded = out.takeBytes();
    }
    return encoded;
  }

  private synchronized Materializations.MultimapView<Object, Object> index() {
    if (index == null) {
      index = new KeyIndex(values, flow.keys());
    }
    return index;
  }
}
