package io.streamsbeam.store.internal.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What the launcher tells a JVM that may run a job, for a job's own JVM. {@code bin/streams-beam}
 * gives the reason for each flag. The user's options come later, and so win.
 */
public final class ThroughputFlags {
  public static final List<String> COMPILER =
      List.of(
          "-XX:+UseCondCardMark",
          "-XX:Tier4InvocationThreshold=100000",
          "-XX:Tier4MinInvocationThreshold=10000",
          "-XX:Tier4CompileThreshold=200000",
          "-XX:Tier4BackEdgeThreshold=200000");

  private static final Path HUGE_PAGES = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");

  private ThroughputFlags() {}

  /** For a user who names no collector. */
  public static List<String> collector() {
    List<String> flags = new ArrayList<>(List.of("-XX:+UseParallelGC", "-XX:GCTimeRatio=19"));
    if (hasHugePagesOnRequest()) {
      flags.add("-XX:+UseTransparentHugePages");
    }
    return flags;
  }

  private static boolean hasHugePagesOnRequest() {
    try {
      return Files.readString(HUGE_PAGES).contains("[madvise]");
    } catch (IOException notLinux) {
      return false;
    }
  }
}
