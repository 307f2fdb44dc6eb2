package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Keys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.sdk.coders.BigEndianIntegerCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.util.VarInt;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;

/** Sends a harness only the first values of a large group. It reads the rest as it does state. */
final class LargeGroups {
  static final String CODER = "beam:coder:state_backed_iterable:v1";

  private static final int INLINE_BYTES = 8 << 20;
  private static final int UNKNOWN = -1;

  private record Rest(Iterable<Object> values, Coder<Object> coder) {}

  private final StatePages pages;

  /** Those of the open bundle. A token is an index. */
  private final List<Rest> rests = new ArrayList<>();

  private Encoder first = new Encoder();

  LargeGroups(StatePages pages) {
    this.pages = pages;
  }

  /** Writes pairs of a key and its values. */
  StatePages.Writer<Object> writer(Coder<Object> keys, Coder<Object> values) {
    return (pair, out) -> {
      keys.encode(Keys.keyOf(pair), out);
      write(unchecked(Keys.valueOf(pair)), values, out);
    };
  }

  private void write(Iterable<Object> values, Coder<Object> coder, Encoder out) throws IOException {
    Iterator<Object> each = values.iterator();
    int count = 0;
    for (;
        each.hasNext() && first.position() < INLINE_BYTES && count < Integer.MAX_VALUE;
        count++) {
      coder.encode(each.next(), first);
    }
    boolean whole = !each.hasNext();
    BigEndianIntegerCoder.of().encode(whole ? count : UNKNOWN, out);
    if (!whole) {
      VarInt.encode((long) count, out);
    }
    out.write(first.takeBytes());
    if (!whole) {
      VarInt.encode((long) UNKNOWN, out);
      StringUtf8Coder.of().encode(String.valueOf(rests.size()), out);
      rests.add(new Rest(Iterables.skip(values, count), coder));
    }
  }

  /** Whether it keeps values that no memory budget counts any more. */
  boolean holdsAny() {
    return !rests.isEmpty();
  }

  void forget() {
    rests.clear();
    first = new Encoder();
  }

  StateResponse.Builder answer(StateRequest request) throws IOException {
    Rest rest =
        rests.get(Integer.parseInt(request.getStateKey().getRunner().getKey().toStringUtf8()));
    return pages.page(request, rest::values, rest.coder()::encode);
  }
}
