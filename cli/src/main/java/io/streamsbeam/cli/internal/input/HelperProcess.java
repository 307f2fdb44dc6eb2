package io.streamsbeam.cli.internal.input;

import io.streamsbeam.cli.internal.shell.Shell;
import java.io.IOException;
import java.io.InputStream;

/** Runs a program to its end. It does not outlive the tool. */
final class HelperProcess {
  private HelperProcess() {}

  /**
   * Returns the exit status. What the program prints, unless redirected, goes to standard error.
   */
  static int run(ProcessBuilder program, boolean bothStreams, Shell shell) throws IOException {
    program.environment().clear();
    program.environment().putAll(shell.environment());
    Process process = program.redirectErrorStream(bothStreams).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    try (InputStream messages = bothStreams ? process.getInputStream() : process.getErrorStream()) {
      process.getOutputStream().close();
      messages.transferTo(shell.err());
      return process.onExit().join().exitValue();
    } finally {
      process.destroy();
    }
  }
}
