package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/**
 * The tar.gz in which Streams gives a job's logs, read as one text: its console files, which hold
 * what the job printed, or all its files if it has none. Nothing is unpacked to disk.
 */
final class LogArchive {
  private static final String CONSOLE = "stdouterr";

  private final Path file;

  LogArchive(Path file) {
    this.file = file;
  }

  /** Copies the text after {@code position}, and returns its length. */
  long copy(long position, OutputStream out) throws IOException {
    String wanted = hasConsole() ? CONSOLE : "";
    long length = 0;
    try (InputStream in = Files.newInputStream(file);
        TarArchiveInputStream tar = unpack(in)) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        if (entry.isFile() && entry.getName().contains(wanted)) {
          tar.skipNBytes(Math.min(entry.getSize(), Math.max(0, position - length)));
          tar.transferTo(out);
          length += entry.getSize();
        }
      }
    }
    return length;
  }

  /** Reads to the end, so that damage shows before anything is printed. */
  private boolean hasConsole() {
    boolean found = false;
    try (InputStream in = Files.newInputStream(file);
        TarArchiveInputStream tar = unpack(in)) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        found |= entry.getName().contains(CONSOLE);
      }
    } catch (IOException e) {
      throw StreamsException.service("The log that Streams sent is no whole tar.gz. Try again.");
    }
    return found;
  }

  private static TarArchiveInputStream unpack(InputStream in) throws IOException {
    return new TarArchiveInputStream(new GZIPInputStream(in));
  }
}
