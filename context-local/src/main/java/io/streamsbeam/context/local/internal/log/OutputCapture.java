package io.streamsbeam.context.local.internal.log;

import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.RotatedLog;
import io.streamsbeam.translator.internal.Logging;
import io.streamsbeam.translator.internal.StandardStreams;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Copies to a job's log what its threads print, and what they and the application log. A job's
 * threads are those that descend from {@link #adopting}, so jobs that share a JVM stay apart.
 */
public final class OutputCapture implements AutoCloseable {
  private static final InheritableThreadLocal<OutputCapture> OWNER = new InheritableThreadLocal<>();

  /** Gets what the threads of no job print, in a JVM that runs nothing but one job. */
  private static volatile @Nullable OutputCapture soleOwner;

  private final LogWriter log;
  private final LogHandler handler;

  public OutputCapture(RotatedLog target) {
    log = new LogWriter(target);
    // First, so that the console's handler keeps the stream that is not tapped.
    handler =
        new LogHandler(
            log, record -> (OWNER.get() == null || equals(OWNER.get())) && Logging.shows(record));
    StandardStreams.tap(
        (bytes, offset, length) ->
            logOfThisThread().ifPresent(own -> own.writeMasked(bytes, offset, length)));
  }

  private static Optional<LogWriter> logOfThisThread() {
    return Optional.ofNullable(OWNER.get() == null ? soleOwner : OWNER.get())
        .map(OutputCapture::log);
  }

  /** Runs code whose output, and that of every thread that it starts, belongs to this job. */
  public <T> T adopting(Supplier<T> code) {
    OutputCapture before = OWNER.get();
    OWNER.set(this);
    try {
      return code.get();
    } finally {
      OWNER.set(before);
    }
  }

  /** Takes in the output of all other threads too. */
  public void adoptJvm() {
    soleOwner = this;
    StandardStreams.keepEveryThread();
  }

  public LogWriter log() {
    return log;
  }

  @Override
  public void close() {
    handler.detach();
    log.close();
    if (equals(soleOwner)) {
      soleOwner = null;
    }
    StandardStreams.untap();
  }
}
