package io.streamsbeam.context.distributed.internal.http;

import io.streamsbeam.translator.internal.submit.SubmitHook;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.io.entity.HttpEntityWrapper;

/** A large body on its way out. Tells the user and the watchdog how far it has come. */
final class Upload extends HttpEntityWrapper {
  static final long LARGE = 1 << 20;

  private static final int REPORT_PERCENT = 10;
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Origin target;
  private final Watchdog watchdog;

  Upload(HttpEntity body, Origin target, Watchdog watchdog) {
    super(body);
    this.target = target;
    this.watchdog = watchdog;
  }

  @Override
  public void writeTo(OutputStream socket) throws IOException {
    long total = getContentLength();
    SubmitHook.current().notice("Uploading %d MB to %s".formatted(Math.round(total / 1e6), target));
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
            long percent = sent * 100 / total;
            if (percent >= reportedPercent + REPORT_PERCENT
                && System.nanoTime() - lastReport > REPORT_NANOS) {
              reportedPercent = percent;
              lastReport = System.nanoTime();
              SubmitHook.current().notice("Uploaded " + percent + "%");
            }
          }
        });
  }
}
