package io.streamsbeam.translator.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;

/**
 * Copies standard output and error elsewhere. They belong to the JVM, so all jobs share one tap.
 */
public final class StandardStreams {
  /** Gets a copy of what is printed, on the thread that prints. */
  public interface Sink {
    void write(byte[] bytes, int offset, int length);
  }

  private static volatile Sink sink = (bytes, offset, length) -> {};
  private static volatile boolean everyThread;
  private static int users;
  private static Runnable restore = () -> {};

  private StandardStreams() {}

  /** Copies to this sink until each user has called {@link #untap}. */
  public static synchronized void tap(Sink target) {
    sink = target;
    hold();
  }

  /** Taps the streams for good, before a logging back end remembers them. */
  static synchronized void hold() {
    if (users++ > 0) {
      return;
    }
    PrintStream out = System.out;
    PrintStream err = System.err;
    PrintStream tappedOut = new PrintStream(new Tee(out), true, Charset.defaultCharset());
    PrintStream tappedErr = new PrintStream(new Tee(err), true, Charset.defaultCharset());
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
  public static synchronized void untap() {
    if (--users == 0) {
      restore.run();
    }
  }

  /** Says that the sink keeps what any thread prints, and not only a job's. */
  public static void keepEveryThread() {
    everyThread = true;
  }

  static boolean copiesEveryThread() {
    return everyThread;
  }

  /** Gives the sink a text that is not printed. */
  static void copy(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    sink.write(bytes, 0, bytes.length);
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
      sink.write(bytes, offset, length);
      original.write(bytes, offset, length);
    }

    @Override
    public void flush() throws IOException {
      // This flushes too. An application must be able to learn that its output is lost.
      if (original.checkError()) {
        throw new IOException("The stream is closed or full");
      }
    }
  }
}
