package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateGetResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateKey;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.UnsafeByteOperations;

/**
 * Answers reads a page at a time. A continuation token is the number of values before it, since a
 * harness may keep one and use it again. A cursor only saves counting them off.
 */
final class StatePages {
  static final Writer<byte[]> AS_THEY_ARE = (bytes, out) -> out.write(bytes);

  private static final int PAGE_BYTES = 1 << 20;
  private static final int MOST_CURSORS = 64;

  /** Encodes one value. */
  interface Writer<T> {
    void write(T value, Encoder out) throws IOException;
  }

  private record Position(StateKey key, long index) {}

  private final Map<Position, Iterator<?>> cursors = new HashMap<>();

  <T> StateResponse.Builder page(
      StateRequest request, Supplier<? extends Iterable<T>> values, Writer<T> writer)
      throws IOException {
    ByteString token = request.getGet().getContinuationToken();
    long index = token.isEmpty() ? 0 : Long.parseLong(token.toStringUtf8());
    Iterator<?> cursor =
        token.isEmpty() ? null : cursors.remove(new Position(request.getStateKey(), index));
    Iterator<T> rest = cursor != null ? unchecked(cursor) : skip(values.get().iterator(), index);
    Encoder out = new Encoder();
    for (; rest.hasNext() && out.position() < PAGE_BYTES; index++) {
      writer.write(rest.next(), out);
    }
    StateGetResponse.Builder page =
        StateGetResponse.newBuilder().setData(UnsafeByteOperations.unsafeWrap(out.takeBytes()));
    if (rest.hasNext()) {
      if (cursors.size() == MOST_CURSORS) {
        cursors.clear();
      }
      cursors.put(new Position(request.getStateKey(), index), rest);
      page.setContinuationToken(ByteString.copyFromUtf8(Long.toString(index)));
    }
    return StateResponse.newBuilder().setGet(page);
  }

  /** Called when what they read may have changed. */
  void forgetCursors() {
    if (!cursors.isEmpty()) {
      cursors.clear();
    }
  }

  private static <T> Iterator<T> skip(Iterator<T> values, long count) {
    for (long left = count; left > 0 && values.hasNext(); left--) {
      values.next();
    }
    return values;
  }
}
