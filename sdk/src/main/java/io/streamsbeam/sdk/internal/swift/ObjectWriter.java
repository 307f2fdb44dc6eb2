package io.streamsbeam.sdk.internal.swift;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.WritableByteChannel;

/** Writes one object, which appears on close. After a failed write, close stores nothing. */
final class ObjectWriter implements WritableByteChannel {
  private final Upload upload;
  private final long segmentBytes;
  private Spool spool = new Spool();
  private boolean open = true;
  private boolean broken;

  ObjectWriter(Upload upload, long segmentBytes) {
    this.upload = upload;
    this.segmentBytes = segmentBytes;
  }

  @Override
  public int write(ByteBuffer source) throws IOException {
    if (!open || broken) {
      throw new ClosedChannelException();
    }
    int count = source.remaining();
    broken = true;
    while (source.hasRemaining()) {
      if (spool.size() == segmentBytes) {
        upload.addSegment(spool, spool.size());
        spool.close();
        spool = new Spool();
      }
      spool.take(source, segmentBytes - spool.size());
    }
    broken = false;
    return count;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() throws IOException {
    if (!open) {
      return;
    }
    open = false;
    try (Spool last = spool) {
      if (broken || Thread.currentThread().isInterrupted()) {
        upload.abandon();
        String message = upload + " was not stored, because writing it ";
        throw broken
            ? new IOException(message + "failed")
            : new InterruptedIOException(message + "was interrupted");
      } else if (upload.hasSegments()) {
        upload.addSegment(last, last.size());
        upload.storeManifest();
      } else {
        upload.storeWhole(last);
      }
    }
  }
}
