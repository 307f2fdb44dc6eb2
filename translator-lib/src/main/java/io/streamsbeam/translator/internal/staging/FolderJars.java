package io.streamsbeam.translator.internal.staging;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.input.UserText;
import io.streamsbeam.translator.internal.boot.Scratch;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Turns a folder of the class path into a jar. */
final class FolderJars {
  private FolderJars() {}

  /**
   * A folder such as "." may hold anything, so of one with jars or the working folder in it, only
   * classes count.
   */
  static Path pack(Path folder) {
    try (Stream<Path> tree = Files.walk(folder)) {
      boolean classesOnly =
          Path.of("").toRealPath().startsWith(folder.toRealPath())
              || !JarGlobs.list(folder, "*").isEmpty();
      List<Path> files =
          tree.filter(Files::isRegularFile)
              .filter(file -> !classesOnly || isCode(folder.relativize(file).toString()))
              .sorted()
              .toList();
      Path jar = Scratch.create().file("classes.jar");
      try (ZipOutputStream out =
          new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
        out.setLevel(Deflater.BEST_SPEED);
        for (Path file : files) {
          out.putNextEntry(
              new ZipEntry(folder.relativize(file).toString().replace(File.separatorChar, '/')));
          Files.copy(file, out);
        }
      }
      return jar;
    } catch (IOException | UncheckedIOException e) {
      throw StreamsException.input(
          "Cannot pack the class path's folder %s: %s. Put a jar on the class path instead."
              .formatted(UserText.quote(folder), e.getMessage()),
          e);
    }
  }

  private static boolean isCode(String name) {
    return name.endsWith(".class") || name.startsWith(HiddenClasses.SERVICES);
  }
}
