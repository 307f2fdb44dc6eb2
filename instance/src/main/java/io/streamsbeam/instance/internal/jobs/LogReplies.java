package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;

/**
 * Sends a job's log. A log grows and rotates while it is read, and both forms state its end before
 * its bytes, so it passes through a file.
 */
public final class LogReplies {
  private final Uploads uploads;

  public LogReplies(Uploads uploads) {
    this.uploads = uploads;
  }

  /** The bytes from a position to the present end, which a header gives. */
  public void sendFrom(long position, Job job, ServerExchange exchange) throws IOException {
    try (Scratch copy = uploads.scratch()) {
      exchange.setHeader("Streams-Beam-Position", Long.toString(copy(job, position, copy)));
      exchange.file("application/octet-stream", copy.path());
    }
  }

  /** The whole log as a tar.gz, which is how Streams gives it. */
  public void sendArchive(Job job, ServerExchange exchange) throws IOException {
    try (Scratch copy = uploads.scratch()) {
      copy(job, 0, copy);
      var entry = new TarArchiveEntry("job-" + job.id() + "/job.log");
      entry.setSize(Files.size(copy.path()));
      exchange.stream(
          "application/x-compressed",
          out -> {
            try (var tar = new TarArchiveOutputStream(new GZIPOutputStream(out))) {
              tar.putArchiveEntry(entry);
              Files.copy(copy.path(), tar);
              tar.closeArchiveEntry();
            }
          });
    }
  }

  private static long copy(Job job, long position, Scratch file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file.path())) {
      return job.folder().copyLog(position, out);
    }
  }
}
