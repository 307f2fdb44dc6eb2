package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.sdk.internal.swift.http.Call;
import io.streamsbeam.sdk.internal.swift.http.RefusedException;
import io.streamsbeam.sdk.internal.swift.http.Reply;
import io.streamsbeam.sdk.internal.swift.http.Retries;
import io.streamsbeam.sdk.internal.swift.http.SwiftHttp;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.jspecify.annotations.Nullable;

/** Reads one version of an object. A download that breaks goes on from where it was. */
final class ObjectReader implements SeekableByteChannel {
  private final SwiftHttp http;
  private final StoredObject object;

  /** The bytes from {@link #position} on that have been downloaded. */
  private final ByteBuffer buffer = ByteBuffer.allocate(64 << 10).limit(0);

  /** The download of what follows the buffer, if one is under way. */
  private @Nullable Reply download;

  private long position;
  private boolean open = true;

  ObjectReader(SwiftHttp http, StoredObject object) {
    this.http = http;
    this.object = object;
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    requireOpen();
    if (position >= object.size()) {
      return -1;
    }
    // Fills the target as a file would: some of Beam's readers take a short read for the end.
    int start = target.position();
    while (target.hasRemaining() && position < object.size()) {
      if (!buffer.hasRemaining()) {
        fillBuffer();
      }
      int count = Math.min(target.remaining(), buffer.remaining());
      target.put(buffer.array(), buffer.position(), count);
      buffer.position(buffer.position() + count);
      position += count;
    }
    return target.position() - start;
  }

  private void fillBuffer() throws IOException {
    Retries retries = http.retries("read " + object.id());
    while (true) {
      if (download == null) {
        download = startDownload();
      }
      try {
        InputStream body = download.body();
        int count = body.read(buffer.array());
        if (count < 0) {
          throw new EOFException("the download ended early");
        }
        buffer.position(0).limit(count);
        if (position + count >= object.size()) {
          download.finish();
          download = null;
        }
        return;
      } catch (IOException e) {
        stopDownload();
        retries.after(e);
      }
    }
  }

  private Reply startDownload() throws IOException {
    Call get = SwiftAccount.call("GET", object.id(), "").accepting(404).accepting(416);
    Reply reply =
        http.open(position == 0 ? get : get.withHeader("Range", "bytes=" + position + "-"));
    if (reply.status() >= 400 || !reply.etag().equals(object.etag())) {
      reply.close();
      throw new RefusedException(object.id() + " was replaced or deleted while it was being read");
    }
    if (position > 0 && reply.status() != 206) {
      reply.close();
      throw new RefusedException("Swift ignored a request for a part of " + object.id());
    }
    return reply;
  }

  private void stopDownload() {
    if (download != null) {
      download.close();
      download = null;
    }
    buffer.limit(0);
  }

  @Override
  public long position() throws IOException {
    requireOpen();
    return position;
  }

  @Override
  public SeekableByteChannel position(long target) throws IOException {
    requireOpen();
    if (target < 0) {
      throw new IllegalArgumentException("Negative position " + target);
    }
    long inBuffer = buffer.position() + (target - position);
    if (inBuffer >= 0 && inBuffer <= buffer.limit()) {
      buffer.position((int) inBuffer);
    } else {
      stopDownload();
    }
    position = target;
    return this;
  }

  @Override
  public long size() throws IOException {
    requireOpen();
    return object.size();
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new NonWritableChannelException();
  }

  private void requireOpen() throws ClosedChannelException {
    if (!open) {
      throw new ClosedChannelException();
    }
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
    stopDownload();
  }
}
