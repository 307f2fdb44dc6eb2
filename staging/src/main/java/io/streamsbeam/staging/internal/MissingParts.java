package io.streamsbeam.staging.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells which {@code --with-deps} brings a class or a file system that an application lacks. */
public final class MissingParts {
  private static final Pattern CLASS =
      Pattern.compile(
          "(?:NoClassDefFoundError|ClassNotFoundException|Cannot load JDBC driver class):? '?(?:\\[*L)?([\\w$]+(?:[./][\\w$]+)+)");
  private static final Pattern SCHEME =
      Pattern.compile("No filesystem found for scheme (\\w[\\w+-]*)");
  private static final String BEAM = "org.apache.beam.sdk.";

  private static final Map<String, String> BY_SCHEME =
      Map.of(
          "s3",
          "s3",
          "gs",
          "gcs",
          "hdfs",
          "org.apache.beam:beam-sdks-java-io-hadoop-file-system,parquet",
          "azfs",
          "org.apache.beam:beam-sdks-java-io-azure");

  private static final Map<String, List<String>> PACKAGES =
      Map.ofEntries(
          Map.entry("avro", List.of(BEAM + "extensions.avro", "org.apache.avro")),
          Map.entry("csv", List.of(BEAM + "io.csv", "org.apache.commons.csv")),
          Map.entry("gcs", List.of(BEAM + "extensions.gcp")),
          Map.entry(
              "iceberg", List.of(BEAM + "io.iceberg", BEAM + "managed", "org.apache.iceberg")),
          Map.entry("jdbc", List.of(BEAM + "io.jdbc")),
          Map.entry("json", List.of(BEAM + "io.json", "org.everit.json")),
          Map.entry(
              "kafka",
              List.of(BEAM + "io.kafka", "org.apache.kafka.clients", "org.apache.kafka.common")),
          Map.entry("parquet", List.of(BEAM + "io.parquet", "org.apache.parquet")),
          Map.entry("s3", List.of(BEAM + "io.aws2", "software.amazon.awssdk")),
          Map.entry("sql", List.of(BEAM + "extensions.sql")),
          Map.entry("org.postgresql:postgresql:42.7.7", List.of("org.postgresql")));

  private MissingParts() {}

  /**
   * The remedy, if this text of an exception says that a file system, a class we know, or a package
   * is missing.
   */
  public static Optional<String> remedy(String exception) {
    if (exception.contains("Illegal type name: .") && exception.contains("$SchemaCodeGen$")) {
      return Optional.of(
          "Beam cannot use a class with a schema that has no package. Add a 'package' line to its source.");
    }
    Matcher scheme = SCHEME.matcher(exception);
    if (scheme.find()) {
      String known = BY_SCHEME.get(scheme.group(1));
      return Optional.of(
          "No file system reads %s:// paths. Add %s."
              .formatted(
                  scheme.group(1),
                  known == null
                      ? "one with --with-deps or --jarsToStage"
                      : "--with-deps=" + known));
    }
    Matcher missing = CLASS.matcher(exception);
    if (!missing.find()) {
      return Optional.empty();
    }
    String name = missing.group(1).replace('/', '.');
    return bringing(name)
        .map(deps -> "The class %s is missing. Add --with-deps=%s.".formatted(name, deps));
  }

  /** The value of {@code --with-deps} that has this class or package. */
  public static Optional<String> bringing(String name) {
    return PACKAGES.entrySet().stream()
        .filter(
            set ->
                set.getValue().stream().anyMatch(prefix -> (name + ".").startsWith(prefix + ".")))
        .map(Map.Entry::getKey)
        .findFirst();
  }
}
