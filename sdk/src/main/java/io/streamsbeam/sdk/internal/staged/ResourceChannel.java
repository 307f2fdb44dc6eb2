package io.streamsbeam.sdk.internal.staged;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;

/** A class path resource. Seeking skips, which is quick in an entry that a jar stores unpacked. */
final class ResourceChannel implements SeekableByteChannel {
  private final URL url;
  private final long size;
  private InputStream in;
  private ReadableByteChannel channel;
  private long position;

  ResourceChannel(URL url) throws IOException {
    this.url = url;
    URLConnection connection = connect(url);
    in = connection.getInputStream();
    channel = Channels.newChannel(in);
    size = connection.getContentLengthLong();
  }

  private static URLConnection connect(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    // A cached jar would stay open in a task manager long after its job.
    connection.setUseCaches(false);
    return connection;
  }

  @Override
  public int read(ByteBuffer target) throws IOException {
    int count = channel.read(target);
    position += Math.max(count, 0);
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long target) throws IOException {
    if (target < position) {
      channel.close();
      in = connect(url).getInputStream();
      channel = Channels.newChannel(in);
      position = 0;
    }
    in.skipNBytes(Math.min(target, size) - position);
    position = target;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long newSize) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
