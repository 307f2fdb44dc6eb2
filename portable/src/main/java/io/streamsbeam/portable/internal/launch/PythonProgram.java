package io.streamsbeam.portable.internal.launch;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A run of our Python package, straight from our jar. The two sides leave each other files in a
 * folder that only this user can read.
 */
public final class PythonProgram {
  public static final String DEFAULT = "python3";

  /** Python 2 must get as far as our check of the version. */
  private static final String BOOT =
      "import sys; sys.path.insert(0, sys.argv.pop(1)); import streams_beam._boot";

  private final String executable;
  private final Scratch folder = Scratch.create();

  public PythonProgram(String executable) throws IOException {
    this.executable =
        executable.startsWith("~")
            ? UserPaths.parse(executable, "--python").toString()
            : executable;
  }

  /** The Python that these pipeline options name, before Beam has parsed them. */
  public static String chosenIn(List<String> arguments) {
    return arguments.stream()
        .filter(argument -> argument.startsWith("--python="))
        .findFirst()
        .map(argument -> UserText.given(argument.substring("--python=".length())))
        .orElse(DEFAULT);
  }

  public Path file(String name) throws IOException {
    return folder.file(name);
  }

  /** Its output goes to this process's. */
  public Process start(String mode, List<String> arguments, ProcessBuilder.Redirect input)
      throws IOException {
    file("refusal");
    List<String> command =
        new ArrayList<>(
            List.of(
                executable, "-u", "-c", BOOT, ownJar().toString(), folder.path().toString(), mode));
    command.addAll(arguments);
    try {
      return new ProcessBuilder(command).redirectInput(input).start();
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot start %s. Put a Python that has apache-beam on PATH, or name one with --python."
              .formatted(UserText.quote(executable)),
          e);
    }
  }

  /** Why the program, which has ended, would not do its work. */
  public Optional<StreamsException> refusal() throws IOException {
    Path file = file("refusal");
    return Files.exists(file)
        ? Optional.of(StreamsException.input(Files.readString(file)))
        : Optional.empty();
  }

  /** Copies on a thread that belongs to the caller's job, and so to its log. */
  public static Thread relay(InputStream from, Supplier<PrintStream> to) {
    return daemon(
        "python-output",
        () -> {
          byte[] buffer = new byte[8192];
          try (from) {
            for (int length = from.read(buffer); length >= 0; length = from.read(buffer)) {
              to.get().write(buffer, 0, length);
              to.get().flush();
            }
          } catch (IOException closed) {
            // The process has ended.
          }
        });
  }

  /**
   * Waits for the last output of a process. One that it has started may keep a pipe open for ever.
   */
  public static void awaitRelays(List<Thread> relays) {
    try {
      for (Thread relay : relays) {
        relay.join(1000);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  static Thread daemon(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static Path ownJar() {
    try {
      return Path.of(
          PythonProgram.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
