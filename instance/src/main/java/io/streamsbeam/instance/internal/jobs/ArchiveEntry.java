package io.streamsbeam.instance.internal.jobs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.Refusal;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** Takes one entry out of an uploaded zip. It streams, so memory does not grow with the entries. */
final class ArchiveEntry {
  private static final int MAX_ENTRIES = 100_000;

  /** A name that is absolute, has a drive letter, or has ".." as one of its parts. */
  private static final Pattern LEAVES_FOLDER =
      Pattern.compile("^[/\\\\]|^[A-Za-z]:|(^|[/\\\\])\\.\\.([/\\\\]|$)");

  private final byte[] buffer = new byte[64 << 10];
  private final long limit;
  private long unpacked;

  private ArchiveEntry(long limit) {
    this.limit = limit;
  }

  /** Writes the entry to the target, and returns false if the archive has none of that name. */
  static boolean extract(Path archive, String name, Path target, long limit) throws IOException {
    return extract(archive, entry -> entry.equals(name) ? target : null, limit);
  }

  /** Like {@link #extract(Path, String, Path, long)}, for every file. */
  static void extractAll(Path archive, Path folder, long limit) throws IOException {
    Files.createDirectory(folder);
    extract(archive, entry -> entry.endsWith("/") ? null : folder.resolve(entry), limit);
  }

  private static boolean extract(Path archive, Function<String, @Nullable Path> targets, long limit)
      throws IOException {
    // Latin-1 decodes any name, and the one that we look for is ASCII.
    try (var zip =
        new ZipInputStream(new BufferedInputStream(Files.newInputStream(archive)), ISO_8859_1)) {
      return new ArchiveEntry(limit).scan(zip, targets);
    } catch (ZipException
        | EOFException
        | FileAlreadyExistsException
        | IllegalArgumentException e) {
      throw Refusal.badRequest("The archive is damaged or cut short. Upload it again.");
    }
  }

  private boolean scan(ZipInputStream zip, Function<String, @Nullable Path> targets)
      throws IOException {
    Set<Path> found = new HashSet<>();
    int entries = 0;
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      if (++entries > MAX_ENTRIES) {
        throw Refusal.badRequest("The archive has more than " + MAX_ENTRIES + " entries.");
      }
      if (LEAVES_FOLDER.matcher(entry.getName()).find()) {
        throw Refusal.badRequest(
            "The archive's entry " + UserText.quote(entry.getName()) + " leaves its folder.");
      }
      Path target = targets.apply(entry.getName());
      if (target != null && !found.add(target)) {
        throw Refusal.badRequest("The archive holds " + entry.getName() + " twice.");
      }
      if (target != null) {
        Files.createDirectories(target.resolveSibling(""));
      }
      try (OutputStream out =
          target == null ? OutputStream.nullOutputStream() : Files.newOutputStream(target)) {
        copy(zip, out);
      }
    }
    if (entries == 0) {
      throw Refusal.badRequest("The upload is not a zip archive, or is an empty one.");
    }
    return !found.isEmpty();
  }

  private void copy(InputStream in, OutputStream out) throws IOException {
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      unpacked += count;
      if (unpacked > limit) {
        throw new Refusal(
            HttpStatus.PAYLOAD_TOO_LARGE_413,
            "The archive unpacks to more than the "
                + (limit >> 20)
                + " MB that this instance takes.");
      }
      out.write(buffer, 0, count);
    }
  }
}
