package io.streamsbeam.cli.internal.shell;

import java.io.PrintStream;
import java.time.Clock;
import java.util.Map;

/**
 * The surroundings of a command. Results go to {@code out}; progress and messages go to {@code
 * err}.
 *
 * @param outIsTerminal whether {@code out} may be redrawn
 * @param errIsTerminal whether {@code err} may be redrawn
 */
public record Shell(
    PrintStream out,
    PrintStream err,
    Map<String, String> environment,
    Clock clock,
    boolean outIsTerminal,
    boolean errIsTerminal,
    StatusLine statusLine) {

  /**
   * This process's shell. Its standard streams, which applications print to, share the terminal.
   */
  public static Shell ofThisProcess() {
    // Java cannot tell which single stream is a terminal, so the launcher does.
    String terminals = System.getProperty("streamsbeam.terminals", "");
    boolean outIsTerminal = terminals.contains("1");
    boolean errIsTerminal = terminals.contains("2");
    StatusLine line = errIsTerminal ? new StatusLine(System.err) : StatusLine.NONE;
    if (errIsTerminal) {
      System.setErr(line.sharing(System.err));
      if (outIsTerminal) {
        System.setOut(line.sharing(System.out));
      }
    }
    return new Shell(
        System.out,
        System.err,
        System.getenv(),
        Clock.systemUTC(),
        outIsTerminal,
        errIsTerminal,
        line);
  }

  /** A shell whose streams are files or pipes. */
  public static Shell piped(PrintStream out, PrintStream err, Map<String, String> environment) {
    return new Shell(out, err, environment, Clock.systemUTC(), false, false, StatusLine.NONE);
  }

  /** Whether {@code err} may carry colour. */
  public boolean colour() {
    return errIsTerminal && environment.getOrDefault("NO_COLOR", "").isEmpty();
  }

  public void error(String message) {
    err.println(label("error:", 31) + " " + message);
  }

  public void warn(String message) {
    err.println(label("warning:", 33) + " " + message);
  }

  private String label(String text, int ansiColour) {
    return colour() ? "\u001b[1;" + ansiColour + "m" + text + "\u001b[0m" : text;
  }
}
