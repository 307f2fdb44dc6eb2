package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.OpenResponse;
import io.streamsbeam.sdk.StreamsException;
import java.io.EOFException;
import java.io.IOException;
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
  private @Nullable OpenResponse download;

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
    if (download != null) {
      try {
        fillFrom(download);
        return;
      } catch (IOException broken) {
        stopDownload();
      }
    }
    Call get = SwiftAccount.call("GET", object.id(), "").accepting(404).accepting(416);
    http.open(position == 0 ? get : get.header("Range", "bytes=" + position + "-"), this::start);
  }

  /** Reads the first bytes too, so that a download that gets nowhere counts as a failed attempt. */
  private int start(OpenResponse reply) throws IOException {
    if (reply.status() >= 400 || !SwiftAccount.etag(reply).equals(object.etag())) {
      throw StreamsException.service("It was replaced or deleted while it was being read.");
    }
    if (position > 0 && reply.status() != 206) {
      throw StreamsException.service("Swift ignored a request for a part of it.");
    }
    fillFrom(reply);
    return reply.status();
  }

  private void fillFrom(OpenResponse reply) throws IOException {
    int count = reply.body().read(buffer.array());
    if (count < 0) {
      throw new EOFException("the download ended early");
    }
    buffer.position(0).limit(count);
    download = reply;
    if (position + count >= object.size()) {
      reply.finish();
      download = null;
    }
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
