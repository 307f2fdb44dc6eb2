package io.streamsbeam.instance.internal.jobs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.Refusal;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.eclipse.jetty.http.HttpStatus;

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
    // Latin-1 decodes any name, and the one that we look for is ASCII.
    try (var zip =
        new ZipInputStream(new BufferedInputStream(Files.newInputStream(archive)), ISO_8859_1)) {
      return new ArchiveEntry(limit).scan(zip, name, target);
    } catch (ZipException | EOFException | IllegalArgumentException e) {
      throw Refusal.badRequest("The archive is damaged or cut short. Upload it again.");
    }
  }

  private boolean scan(ZipInputStream zip, String name, Path target) throws IOException {
    boolean found = false;
    int entries = 0;
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      if (++entries > MAX_ENTRIES) {
        throw Refusal.badRequest("The archive has more than " + MAX_ENTRIES + " entries.");
      }
      if (LEAVES_FOLDER.matcher(entry.getName()).find()) {
        throw Refusal.badRequest(
            "The archive's entry " + UserText.quote(entry.getName()) + " leaves its folder.");
      }
      boolean wanted = entry.getName().equals(name);
      if (wanted && found) {
        throw Refusal.badRequest("The archive holds " + name + " twice.");
      }
      found |= wanted;
      try (OutputStream out =
          wanted ? Files.newOutputStream(target) : OutputStream.nullOutputStream()) {
        copy(zip, out);
      }
    }
    if (entries == 0) {
      throw Refusal.badRequest("The upload is not a zip archive, or is an empty one.");
    }
    return found;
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
