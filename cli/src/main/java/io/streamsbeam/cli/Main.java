package io.streamsbeam.cli;

import io.streamsbeam.cli.shell.Shell;
import java.time.Clock;

/** The entry point that {@code bin/streams-beam} starts. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    // Java cannot tell which single stream is a terminal, so the launcher does.
    String terminals = System.getProperty("streamsbeam.terminals", "");
    Shell shell =
        new Shell(
            System.out,
            System.err,
            System.getenv(),
            Clock.systemUTC(),
            terminals.contains("1"),
            terminals.contains("2"));
    System.exit(new Tool(shell).run(arguments));
  }
}
