package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;

/** Paths as people type them: with {@code ~}, stray spaces, and accents in any locale. */
public final class UserPaths {
  private UserPaths() {}

  /** The absolute path. A leading {@code ~} is the home folder, which shells leave after "=". */
  public static Path parse(String text, String what) {
    String path = UserText.strip(TypedArguments.restore(text));
    if (path.isEmpty() || path.indexOf('\0') >= 0) {
      throw StreamsException.input(what + " needs a path, not " + UserText.quote(text) + ".");
    }
    if (path.equals("~") || path.startsWith("~/")) {
      String home = UserText.given(System.getenv("HOME"));
      path = (home == null ? System.getProperty("user.home") : home) + path.substring(1);
    }
    return resolve(Path.of("").toAbsolutePath(), path);
  }

  /** Like {@link Path#resolve(String)}, also for a name that the locale cannot encode. */
  public static Path resolve(Path folder, String path) {
    try {
      return folder.resolve(path);
    } catch (InvalidPathException e) {
      // Under LANG=C only a URI can carry the UTF-8 bytes of a name into a Path.
      StringBuilder uri = new StringBuilder("file:///");
      for (byte b : path.replaceAll("^/+|/+$|(?<=/)/+", "").getBytes(UTF_8)) {
        uri.append(b == '/' ? "/" : "%" + HexFormat.of().toHexDigits(b));
      }
      Path rooted = Path.of(URI.create(uri.toString()));
      return folder.resolve(
          path.startsWith("/") ? rooted : rooted.subpath(0, rooted.getNameCount()));
    }
  }

  /** Like {@link Path#toString}, with the accents that the locale cannot decode. */
  public static String text(Path path) {
    String text = path.toString();
    return text.indexOf('\uFFFD') < 0 ? text : path.toUri().getPath().replaceFirst("/$", "");
  }

  /** The last name of the path, as {@link #text} gives it. */
  public static String fileName(Path path) {
    String text = text(path);
    return text.substring(text.lastIndexOf(path.getFileSystem().getSeparator()) + 1);
  }

  /** The path of a readable file. */
  public static Path existingFile(String text, String what) {
    Path file = parse(text, what);
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      String problem =
          Files.isDirectory(file)
              ? "is a folder, not a file"
              : Files.exists(file) ? "cannot be read" : "does not exist";
      throw StreamsException.input(
          what + ": " + UserText.quote(file) + " " + problem + ". Check the path.");
    }
    return file;
  }

  /**
   * The file, for a value that is either a path or the text itself. Never throws, so a secret
   * cannot end up in a message.
   */
  public static Optional<Path> ifFile(String text) {
    try {
      return Optional.of(parse(text, "")).filter(p -> Files.exists(p) && !Files.isDirectory(p));
    } catch (StreamsException | IllegalArgumentException notAPath) {
      return Optional.empty();
    }
  }

  /** Why a file operation failed, in words. Java's own message is often just the path. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof NotDirectoryException
        || failure instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    String reason = failure instanceof FileSystemException f ? f.getReason() : failure.getMessage();
    return Objects.requireNonNullElse(reason, failure.getClass().getSimpleName());
  }

  /** The path of a folder that is yet to be filled. */
  public static Path newFolder(String text, String what) {
    Path folder = parse(text, what).normalize();
    String[] content = folder.toFile().list();
    if (Files.exists(folder) && (content == null || content.length > 0)) {
      throw StreamsException.input(
          what + " " + UserText.quote(folder) + " exists. Name a new or empty folder.");
    }
    return folder;
  }
}
