package io.streamsbeam.portable.internal.steps;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.beam.sdk.coders.AtomicCoder;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.InstantCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.UnsafeByteOperations;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** A window of which the engine knows only when it ends. */
final class ForeignWindow extends BoundedWindow {
  private final Instant end;
  private final ByteString bytes;

  private ForeignWindow(Instant end, ByteString bytes) {
    this.end = end;
    this.bytes = bytes;
  }

  @Override
  public Instant maxTimestamp() {
    return end;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ForeignWindow that && bytes.equals(that.bytes);
  }

  @Override
  public int hashCode() {
    return bytes.hashCode();
  }

  /** {@code beam:coder:custom_window:v1} around a coder with a length. */
  static final class Form extends AtomicCoder<ForeignWindow> {
    @Override
    public void encode(ForeignWindow window, OutputStream out) throws IOException {
      InstantCoder.of().encode(window.end, out);
      ByteArrayCoder.of().encode(window.bytes.toByteArray(), out);
    }

    @Override
    public ForeignWindow decode(InputStream in) throws IOException {
      return new ForeignWindow(
          InstantCoder.of().decode(in),
          UnsafeByteOperations.unsafeWrap(ByteArrayCoder.of().decode(in)));
    }

    @Override
    public boolean consistentWithEquals() {
      return true;
    }
  }
}
