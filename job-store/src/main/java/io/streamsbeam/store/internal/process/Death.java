package io.streamsbeam.store.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** What can be said of a job whose process ended without storing why. */
public final class Death {
  private static final int LAST_BYTES = 1000;

  private Death() {}

  public static String explain(JobFolder job) throws IOException {
    String lastWords = lastWords(job.files());
    return "The job's process was killed or crashed. If it ran out of memory, set"
        + " --jvmOptions=-Xmx<size> to a heap that fits both the job and the machine."
        + (lastWords.isEmpty() ? "" : "\nIts JVM last printed: " + lastWords);
  }

  /** The end of what a detached JVM itself printed, if anything. */
  public static String lastWords(JobFiles files) throws IOException {
    Path file = files.jvmOutput();
    if (!Files.exists(file)) {
      return "";
    }
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(Math.max(0, Files.size(file) - LAST_BYTES));
      return new String(in.readNBytes(LAST_BYTES), UTF_8).strip();
    }
  }
}
