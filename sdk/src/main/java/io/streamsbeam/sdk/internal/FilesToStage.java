package io.streamsbeam.sdk.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.staged.StagedResourceId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.beam.sdk.options.PipelineOptions;

/** Reads the option {@code filesToStage}. */
public final class FilesToStage {
  public static final int MAX_FILES = 9_000;

  private static final int LONGEST_DESTINATION = 1024;
  private static final String OPTION = "--filesToStage";

  private final NavigableMap<String, Path> files = new TreeMap<>();

  private FilesToStage() {}

  /** The readable local files, by destination. A folder stands for all the files below it. */
  public static SortedMap<String, Path> of(PipelineOptions options) {
    List<String> pieces = options.as(StreamsPipelineOptions.class).getFilesToStage();
    // Beam has split the JSON at its commas.
    String value = UserText.given(pieces == null ? null : String.join(",", pieces));
    FilesToStage staged = new FilesToStage();
    if (value != null) {
      if (!value.startsWith("{") && value.endsWith(".jar")) {
        throw StreamsException.input(
            OPTION + " takes JSON on this runner. Give " + quote(value) + " with --jarsToStage.");
      }
      JsonObject json = json(value);
      for (String source : json.keySet()) {
        staged.add(source, Objects.requireNonNullElse(UserJson.text(json, source, OPTION), ""));
      }
    }
    return staged.files;
  }

  /** The JSON reader names no value, since some are secret. This one is not. */
  private static JsonObject json(String value) {
    try {
      return UserJson.option(value, OPTION);
    } catch (StreamsException e) {
      if (String.valueOf(e.getMessage()).contains(value)) {
        throw e;
      }
      throw StreamsException.input(e.getMessage() + "\nIts value is " + quote(value) + ".", e);
    }
  }

  private void add(String source, String typedDestination) {
    String destination = UserText.strip(typedDestination).replaceFirst("(?i)^streams://", "");
    Path path = UserPaths.parse(source, OPTION);
    if (Files.isDirectory(path)) {
      addFolder(path, normalized(destination));
      return;
    }
    Path file = UserPaths.existingFile(source, OPTION);
    if (!Files.isRegularFile(file)) {
      throw StreamsException.input(
          OPTION + ": " + quote(file) + " is a pipe or a device. Save its content to a file.");
    }
    String name =
        normalized(
            destination.endsWith("/") ? destination + UserPaths.fileName(file) : destination);
    if (name.isEmpty()) {
      throw StreamsException.input(
          OPTION + ": " + quote(source) + " has no destination. Give one, as in \"input/a.txt\".");
    }
    put(name, file);
  }

  private void addFolder(Path folder, String destination) {
    try (Stream<Path> tree = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      int start = UserPaths.text(folder).length();
      tree.filter(Files::isRegularFile)
          .forEach(
              file ->
                  put(
                      normalized("./" + destination + "/" + UserPaths.text(file).substring(start)),
                      file));
    } catch (IOException e) {
      throw unreadable(folder, e);
    } catch (UncheckedIOException e) {
      throw unreadable(folder, Objects.requireNonNull(e.getCause()));
    }
  }

  private static StreamsException unreadable(Path folder, IOException cause) {
    return StreamsException.input(
        "%s: cannot read all of %s: %s. Name its files one by one."
            .formatted(OPTION, quote(folder), UserPaths.reason(cause)),
        cause);
  }

  private void put(String destination, Path file) {
    Path earlier = files.put(destination, file);
    if (earlier != null) {
      throw StreamsException.input(
          "%s: %s and %s both have the destination %s. Give each its own."
              .formatted(OPTION, quote(earlier), quote(file), quote(destination)));
    }
    String below = files.ceilingKey(destination + "/");
    if (below != null && below.startsWith(destination + "/")) {
      throw fileAndFolder(destination);
    }
    for (int at = destination.indexOf('/'); at >= 0; at = destination.indexOf('/', at + 1)) {
      if (files.containsKey(destination.substring(0, at))) {
        throw fileAndFolder(destination.substring(0, at));
      }
    }
    if (files.size() > MAX_FILES) {
      throw StreamsException.input(
          OPTION + " has more files than the limit of " + MAX_FILES + ". Stage an archive.");
    }
  }

  private static StreamsException fileAndFolder(String destination) {
    return StreamsException.input(
        OPTION + ": " + quote(destination) + " would be both a file and a folder. Rename one.");
  }

  private static String normalized(String destination) {
    if (destination.length() > LONGEST_DESTINATION
        || destination.chars().anyMatch(c -> c == '\\' || Character.isISOControl(c))
        || !StandardCharsets.UTF_8.newEncoder().canEncode(destination)) {
      throw StreamsException.input(
          "%s: %s cannot be a destination. Use up to %d printable characters, and / between folders."
              .formatted(OPTION, quote(destination), LONGEST_DESTINATION));
    }
    String name = StagedResourceId.normalize(destination);
    if (destination.startsWith("/") || (name + "/").startsWith("../")) {
      throw StreamsException.input(
          "%s: the destination %s leaves the bundle. Give a relative path, as in \"input/a.txt\"."
              .formatted(OPTION, quote(destination)));
    }
    return name;
  }
}
