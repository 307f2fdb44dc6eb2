package io.streamsbeam.store.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * One stream of bytes, kept as files that are named for the position of their first byte. No file
 * is ever renamed, so a reader in another process neither misses nor repeats a line.
 */
public record RotatedLog(Path folder) {
  private static final int DIGITS = 15;

  /** Copies from the position, or from the oldest byte that is left; returns the next position. */
  public long copy(long position, OutputStream out) throws IOException {
    List<Long> starts = starts();
    long next = position;
    for (int i = 0; i < starts.size(); i++) {
      if (i + 1 < starts.size() && starts.get(i + 1) <= next) {
        continue;
      }
      long start = starts.get(i);
      Path file = file(start);
      try (InputStream in = Files.newInputStream(file)) {
        long from = Math.max(next, start);
        if (from - start <= Files.size(file)) {
          in.skipNBytes(from - start);
          next = from + in.transferTo(out);
        }
      } catch (NoSuchFileException rotatedAway) {
        // The next file holds the oldest bytes now.
      }
    }
    return next;
  }

  public long end() throws IOException {
    List<Long> starts = starts();
    if (starts.isEmpty()) {
      return 0;
    }
    long start = starts.get(starts.size() - 1);
    return start + Files.size(file(start));
  }

  Path file(long start) {
    String digits = Long.toString(start);
    return folder.resolve("0".repeat(Math.max(0, DIGITS - digits.length())) + digits + ".log");
  }

  List<Long> starts() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches("[0-9]{1,18}\\.log"))
          .map(name -> Long.valueOf(name.substring(0, name.indexOf('.'))))
          .sorted()
          .toList();
    } catch (NoSuchFileException nothingLogged) {
      return List.of();
    }
  }
}
