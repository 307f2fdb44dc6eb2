package io.streamsbeam.tests.product;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The JDKs that lie beside the one that runs the tests. */
final class Jdks {
  private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");

  private Jdks() {}

  static Optional<Path> newerThanOurs() throws IOException {
    Path newest = null;
    int newestVersion = Runtime.version().feature();
    try (Stream<Path> homes = Files.list(Path.of(System.getProperty("java.home")).getParent())) {
      for (Path home : homes.filter(h -> Files.isRegularFile(h.resolve("release"))).toList()) {
        Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
        if (version.find() && Integer.parseInt(version.group(1)) > newestVersion) {
          newestVersion = Integer.parseInt(version.group(1));
          newest = home;
        }
      }
    }
    return Optional.ofNullable(newest);
  }
}
