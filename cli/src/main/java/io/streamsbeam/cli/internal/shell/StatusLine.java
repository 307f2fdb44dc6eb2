package io.streamsbeam.cli.internal.shell;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;

/** The last line of a terminal, which is redrawn in place and makes way for other output. */
public final class StatusLine {
  private static final String ERASE = "\r\u001b[K";
  private static final String NO_WRAP = "\u001b[?7l";
  private static final String WRAP = "\u001b[?7h";

  /** For a shell without a terminal. */
  static final StatusLine NONE = new StatusLine(new PrintStream(OutputStream.nullOutputStream()));

  private final PrintStream terminal;
  private boolean shown;
  private boolean othersAreMidLine;

  public StatusLine(PrintStream terminal) {
    this.terminal = terminal;
  }

  /** Draws the text, unless that would wipe out a line that someone else has begun. */
  public synchronized void show(String text) {
    if (!othersAreMidLine) {
      // With the cursor back at the start, another process's output overwrites the text.
      terminal.print(ERASE + NO_WRAP + text.replaceAll("\\p{Cc}", " ") + WRAP + "\r");
      terminal.flush();
      shown = true;
    }
  }

  public synchronized void clear() {
    if (shown) {
      terminal.print(ERASE);
      terminal.flush();
      shown = false;
    }
  }

  /** Wraps a stream to the same terminal, so that it clears this line before it writes. */
  public PrintStream sharing(PrintStream stream) {
    OutputStream clearing =
        new OutputStream() {
          @Override
          public void write(int b) {
            write(new byte[] {(byte) b}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) {
            pass(stream, bytes, offset, length);
          }
        };
    return new PrintStream(clearing, true, Charset.defaultCharset());
  }

  private synchronized void pass(PrintStream stream, byte[] bytes, int offset, int length) {
    if (length > 0) {
      clear();
      stream.write(bytes, offset, length);
      stream.flush();
      othersAreMidLine = bytes[offset + length - 1] != '\n';
    }
  }
}
