package io.streamsbeam.resolver.internal;

import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.eclipse.aether.transfer.AbstractTransferListener;
import org.eclipse.aether.transfer.TransferEvent;

/** Shows that files are arriving: a line at first, one every few seconds, and the sum. */
final class Downloads extends AbstractTransferListener {
  private static final long PAUSE = TimeUnit.SECONDS.toNanos(3);

  private final PrintStream err;
  private int files;
  private long bytes;
  private long lastLine;

  Downloads(PrintStream err) {
    this.err = err;
  }

  @Override
  public synchronized void transferProgressed(TransferEvent event) {
    boolean first = bytes == 0;
    bytes += event.getDataLength();
    if (first) {
      err.println("Downloading dependencies from " + event.getResource().getRepositoryId() + ".");
      lastLine = System.nanoTime();
    } else if (System.nanoTime() - lastLine > PAUSE) {
      err.println("  " + sum() + ", now " + name(event));
      lastLine = System.nanoTime();
    }
  }

  @Override
  public synchronized void transferSucceeded(TransferEvent event) {
    files++;
  }

  synchronized void finish() {
    if (bytes > 0) {
      err.println("Downloaded " + sum() + ".");
    }
  }

  private String sum() {
    return String.format(
        Locale.ROOT, "%d %s, %.1f MB", files, files == 1 ? "file" : "files", bytes / 1e6);
  }

  private static String name(TransferEvent event) {
    return event.getResource().getResourceName().replaceFirst(".*/", "");
  }
}
