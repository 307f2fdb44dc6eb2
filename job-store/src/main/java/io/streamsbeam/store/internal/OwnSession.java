package io.streamsbeam.store.internal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Lets a process outlive the terminal that started it, and that terminal's Ctrl-C. */
public final class OwnSession {
  private OwnSession() {}

  /** The command with a prefix that replaces itself by it, so the process id stays the same. */
  public static List<String> command(List<String> command, Map<String, String> environment) {
    List<String> prefixed = new ArrayList<>(prefix(environment));
    prefixed.addAll(command);
    return prefixed;
  }

  private static List<String> prefix(Map<String, String> environment) {
    for (String folder : ("/usr/bin:/bin:" + environment.getOrDefault("PATH", "")).split(":", -1)) {
      if (folder.startsWith("/") && Files.isExecutable(Path.of(folder, "setsid"))) {
        return List.of(folder + "/setsid");
      }
    }
    // macOS has no setsid. The JVM leaves alone the signals that it finds ignored.
    return List.of("/bin/sh", "-c", "trap '' HUP INT; exec \"$@\"", "sh");
  }
}
