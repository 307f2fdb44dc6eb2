package io.streamsbeam.cli;

import io.streamsbeam.cli.shell.Shell;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The entry point that {@code bin/streams-beam} starts. */
public final class Main {
  private static @Nullable Instrumentation instrumentation;

  private Main() {}

  /** Runs before {@code main}, since the jar names this class as its launcher agent. */
  public static void agentmain(String ignored, Instrumentation instrumentation) {
    Main.instrumentation = instrumentation;
  }

  public static void main(String[] arguments) throws IOException, URISyntaxException {
    if (instrumentation != null
        && Subcommands.neededFor(List.of(arguments)).stream()
            .anyMatch(entry -> entry.name().equals("instance"))) {
      Path jar = Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      try (var jars = Files.newDirectoryStream(jar.resolveSibling("../instance"), "*.jar")) {
        for (Path library : jars) {
          instrumentation.appendToSystemClassLoaderSearch(new JarFile(library.toFile()));
        }
      }
    }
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
