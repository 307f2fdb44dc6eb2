package io.streamsbeam.staging.internal;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Turns a folder of the class path into a jar. A folder such as "." may hold anything, so only code
 * is taken from one that has jars or the working folder in it.
 */
final class FolderJars {
  private final Path root;
  private final boolean codeOnly;
  private final ZipOutputStream out;

  private FolderJars(Path root, ZipOutputStream out) throws IOException {
    this.root = root;
    this.out = out;
    codeOnly =
        Path.of("").toRealPath().startsWith(root.toRealPath())
            || !JarGlobs.list(root, "*").isEmpty();
  }

  static Path pack(Path folder) {
    try {
      Path jar = Scratch.create().file("classes.jar");
      try (ZipOutputStream out =
          new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
        out.setLevel(Deflater.BEST_SPEED);
        new FolderJars(folder, out).addChildren(folder);
      }
      return jar;
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot pack the class path's folder %s: %s. Put a jar on the class path instead."
              .formatted(UserText.quote(folder), UserPaths.reason(e)),
          e);
    }
  }

  private void addChildren(Path folder) throws IOException {
    try (DirectoryStream<Path> children = Files.newDirectoryStream(folder, Files::isReadable)) {
      for (Path child : children) {
        String name = root.relativize(child).toString().replace(File.separatorChar, '/');
        if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
          if (!codeOnly || mayHoldCode(name)) {
            // Spring finds its components through the entries of folders.
            out.putNextEntry(new ZipEntry(name + "/"));
            addChildren(child);
          }
        } else if (Files.isRegularFile(child) && (!codeOnly || isCode(name))) {
          out.putNextEntry(new ZipEntry(name));
          Files.copy(child, out);
        }
      }
    }
  }

  private static boolean mayHoldCode(String folder) {
    return HiddenClasses.SERVICES.startsWith(folder + "/")
        || folder.chars().allMatch(c -> c == '/' || Character.isJavaIdentifierPart(c));
  }

  private static boolean isCode(String file) {
    return file.endsWith(".class") || file.startsWith(HiddenClasses.SERVICES);
  }
}
