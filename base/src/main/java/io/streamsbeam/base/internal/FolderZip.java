package io.streamsbeam.base.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** A folder's files as a zip archive, for the way between a client and an instance. */
public final class FolderZip {
  private FolderZip() {}

  /** Leaves {@code out} open. */
  public static void write(Path folder, OutputStream out) throws IOException {
    ZipOutputStream zip = new ZipOutputStream(out);
    zip.setLevel(Deflater.BEST_SPEED);
    // An archive needs one entry, also for a folder that has lost its files.
    zip.putNextEntry(new ZipEntry("./"));
    try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
        zip.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
        Files.copy(file, zip);
      }
    }
    zip.finish();
  }

  /** Makes a new or empty folder hold the files, all at once or not at all. */
  public static void extract(Path archive, Path folder) throws IOException {
    Path partial =
        folder.toAbsolutePath().normalize().resolveSibling("." + folder.getFileName() + ".partial");
    FileTrees.delete(partial);
    try (ZipFile zip = new ZipFile(archive.toFile())) {
      Files.createDirectories(partial);
      for (ZipEntry entry : Collections.list(zip.entries())) {
        Path file = partial.resolve(entry.getName()).normalize();
        if (!file.startsWith(partial)) {
          throw new ZipException("an entry leaves its folder");
        }
        if (!entry.isDirectory()) {
          AtomicFile.write(file, out -> zip.getInputStream(entry).transferTo(out));
        }
      }
      Files.move(partial, folder, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      FileTrees.delete(partial);
    }
  }
}
