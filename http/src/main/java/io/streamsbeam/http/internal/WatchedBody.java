package io.streamsbeam.http.internal;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/** A body on its way out. Tells the watchdog, and of a large one the user, how far it has come. */
final class WatchedBody extends HttpEntityWrapper {
  private static final long LARGE = 1 << 20;

  private static final int REPORT_PERCENT = 10;
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Origin target;
  private final Consumer<String> notices;
  private final Watchdog watchdog;

  WatchedBody(HttpEntity body, Origin target, Watchdog watchdog, Consumer<String> notices) {
    super(body);
    this.notices = body.getContentLength() >= LARGE ? notices : line -> {};
    this.target = target;
    this.watchdog = watchdog;
  }

  @Override
  public void writeTo(OutputStream socket) throws IOException {
    long total = getContentLength();
    notices.accept("Uploading %d MB to %s".formatted(Math.round(total / 1e6), target));
    super.writeTo(
        new FilterOutputStream(socket) {
          private long sent;
          private long reportedPercent;
          private long lastReport = System.nanoTime();

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(bytes, offset, length);
            watchdog.progress();
            sent += length;
            long percent = sent * 100 / Math.max(1, total);
            if (percent >= reportedPercent + REPORT_PERCENT
                && System.nanoTime() - lastReport > REPORT_NANOS) {
              reportedPercent = percent;
              lastReport = System.nanoTime();
              notices.accept("Uploaded " + percent + "%");
            }
          }
        });
  }
}
