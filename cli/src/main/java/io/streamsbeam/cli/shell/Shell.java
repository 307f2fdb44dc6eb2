package io.streamsbeam.cli.shell;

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
    boolean errIsTerminal) {

  /** A shell whose streams are files or pipes. */
  public static Shell piped(PrintStream out, PrintStream err, Map<String, String> environment) {
    return new Shell(out, err, environment, Clock.systemUTC(), false, false);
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
