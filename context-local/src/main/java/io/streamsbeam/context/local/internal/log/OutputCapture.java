package io.streamsbeam.context.local.internal.log;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Copies to a job's log what its threads print, and what they and the application log. A job's
 * threads are those that descend from {@link #adopting}, so jobs that share a JVM stay apart.
 */
public final class OutputCapture implements AutoCloseable {
  private static final InheritableThreadLocal<OutputCapture> OWNER = new InheritableThreadLocal<>();

  // The standard streams belong to the JVM, so the first capture taps them and the last lets go.
  private static int open;
  private static Runnable untap = () -> {};

  /** Gets what the threads of no job print, in a JVM that runs nothing but one job. */
  private static volatile @Nullable OutputCapture soleOwner;

  private final LogWriter log;
  private final LogHandler handler;

  public OutputCapture(RotatedLog target) {
    log = new LogWriter(target);
    // First, so that the console's handler keeps the stream that is not tapped.
    handler = new LogHandler(log, record -> OWNER.get() == null || equals(OWNER.get()));
    synchronized (OutputCapture.class) {
      if (open++ == 0) {
        untap = tap();
      }
    }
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
    synchronized (OutputCapture.class) {
      if (--open == 0) {
        untap.run();
      }
    }
  }

  private static Runnable tap() {
    PrintStream out = System.out;
    PrintStream err = System.err;
    PrintStream tappedOut = new PrintStream(new Tee(out), true, Charset.defaultCharset());
    PrintStream tappedErr = new PrintStream(new Tee(err), true, Charset.defaultCharset());
    System.setOut(tappedOut);
    System.setErr(tappedErr);
    return () -> {
      if (System.out == tappedOut) {
        System.setOut(out);
      }
      if (System.err == tappedErr) {
        System.setErr(err);
      }
    };
  }

  private static final class Tee extends OutputStream {
    private final PrintStream original;

    Tee(PrintStream original) {
      this.original = original;
    }

    @Override
    public void write(int b) {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      OutputCapture owner = OWNER.get() == null ? soleOwner : OWNER.get();
      if (owner != null) {
        owner.log.writeMasked(bytes, offset, length);
      }
      original.write(bytes, offset, length);
    }

    @Override
    public void flush() {
      original.flush();
    }
  }
}
