package io.streamsbeam.context.local.internal.log;

import io.streamsbeam.store.internal.LogWriter;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Copies standard output and error elsewhere. They belong to the JVM, so all jobs share one tap.
 */
final class StandardStreams {
  private static int users;
  private static Runnable restore = () -> {};

  private StandardStreams() {}

  /** The first user's call takes effect. The log is looked up on the thread that prints. */
  static synchronized void tap(Supplier<Optional<LogWriter>> log) {
    if (users++ > 0) {
      return;
    }
    PrintStream out = System.out;
    PrintStream err = System.err;
    PrintStream tappedOut = new PrintStream(new Tee(out, log), true, Charset.defaultCharset());
    PrintStream tappedErr = new PrintStream(new Tee(err, log), true, Charset.defaultCharset());
    System.setOut(tappedOut);
    System.setErr(tappedErr);
    restore =
        () -> {
          // A stream that the application has set since then stays.
          if (tappedOut.equals(System.out)) {
            System.setOut(out);
          }
          if (tappedErr.equals(System.err)) {
            System.setErr(err);
          }
        };
  }

  /** The last user's call takes effect. */
  static synchronized void untap() {
    if (--users == 0) {
      restore.run();
    }
  }

  private static final class Tee extends OutputStream {
    private final PrintStream original;
    private final Supplier<Optional<LogWriter>> log;

    Tee(PrintStream original, Supplier<Optional<LogWriter>> log) {
      this.original = original;
      this.log = log;
    }

    @Override
    public void write(int b) {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      log.get().ifPresent(writer -> writer.writeMasked(bytes, offset, length));
      original.write(bytes, offset, length);
    }

    @Override
    public void flush() {
      original.flush();
    }
  }
}
