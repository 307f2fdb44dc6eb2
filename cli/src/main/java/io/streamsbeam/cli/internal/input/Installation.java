package io.streamsbeam.cli.internal.input;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.Toolkit;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The parts of the running product that are on no class path. */
final class Installation {
  private Installation() {}

  static Toolkit toolkit() {
    return Toolkit.find(null, Map.of())
        .orElseThrow(
            () ->
                StreamsException.input(
                    "This needs an installation: start the tool with bin/streams-beam."));
  }

  static Path part(String path) {
    return toolkit().folder().resolve("impl").resolve(path);
  }

  static String classPath(List<Path> entries) {
    return entries.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }
}
