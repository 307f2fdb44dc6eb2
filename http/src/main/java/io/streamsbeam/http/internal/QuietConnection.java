package io.streamsbeam.http.internal;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import org.apache.hc.client5.http.io.ManagedHttpClientConnection;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.impl.io.SocketHolder;
import org.jspecify.annotations.Nullable;

/**
 * A connection that logs nothing. HttpClient's own writes every header and byte at DEBUG, and so
 * passwords and tokens, and we do not control the log levels of an application that embeds us.
 */
final class QuietConnection extends DefaultBHttpClientConnection
    implements ManagedHttpClientConnection {
  private static final Http1Config LIMITS =
      Http1Config.custom()
          .setBufferSize(64 << 10)
          .setMaxLineLength(64 << 10)
          .setMaxHeaderCount(200)
          .build();

  private boolean hungUp;

  private QuietConnection() {
    super(LIMITS);
  }

  static ManagedHttpClientConnection create(@Nullable Socket socket) throws IOException {
    QuietConnection connection = new QuietConnection();
    if (socket != null) {
      connection.bind(socket);
    }
    return connection;
  }

  @Override
  public void sendRequestEntity(ClassicHttpRequest request) throws HttpException, IOException {
    try {
      super.sendRequestEntity(request);
    } catch (SocketException e) {
      // A server that refuses an upload midway says why and hangs up. Reading comes next, and
      // finds either that reply or the broken connection.
      hungUp = true;
    }
  }

  @Override
  public void flush() throws IOException {
    if (!hungUp) {
      super.flush();
    }
  }

  @Override
  public @Nullable Socket getSocket() {
    SocketHolder holder = getSocketHolder();
    return holder == null ? null : holder.getSocket();
  }

  @Override
  public boolean isConsistent() {
    return !hungUp && super.isConsistent();
  }

  @Override
  public void passivate() {}

  @Override
  public void activate() {}
}
