package io.streamsbeam.resolver.internal;

import io.streamsbeam.base.internal.Version;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.Exclusion;

/** The sets that {@code --with-deps} knows by name. Their jars load in the order written here. */
enum ShortName {
  AVRO,
  KAFKA,
  JDBC,
  CSV,
  JSON,
  ICEBERG,
  PARQUET,
  SQL,
  S3,
  GCS;

  /** Earlier ones do not run on Java 24 and later. */
  private static final String HADOOP = "3.4.3";

  /** Once on the class path, Google Cloud's core looks for credentials at every start. */
  private static final String GOOGLE_CORE =
      "org.apache.beam:beam-sdks-java-extensions-google-cloud-platform-core";

  private static final String GOOGLE_IO = "org.apache.beam:beam-sdks-java-io-google-cloud-platform";

  /** A connector must not choose the application's logging back end. */
  private static final List<String> LOGGING =
      List.of(
          "org.slf4j:slf4j-reload4j",
          "org.slf4j:slf4j-log4j12",
          "org.slf4j:slf4j-simple",
          "ch.qos.logback:*");

  String typed() {
    return name().toLowerCase(Locale.ROOT);
  }

  List<Dependency> dependencies() {
    return switch (this) {
      case AVRO -> List.of(beam("extensions-avro"));
      // Confluent's libraries are not in Maven Central. With a 4.x client KafkaIO reads nothing.
      case KAFKA ->
          List.of(
              beam(
                  "io-kafka",
                  "io.confluent:*",
                  GOOGLE_CORE,
                  "com.google.cloud.hosted.kafka:*",
                  "com.google.cloud:*",
                  "com.squareup.wire:*",
                  "io.apicurio:*"),
              library("com.google.guava:guava:33.7.2-jre"),
              library("org.apache.kafka:kafka-clients:3.9.1"));
      case JDBC -> List.of(beam("io-jdbc", GOOGLE_CORE, "com.google.cloud:*"));
      case CSV -> List.of(beam("io-csv"), jsonSchema());
      case JSON -> List.of(beam("io-json"), jsonSchema());
      // Hadoop's client jars stand in for hadoop-common, whose libraries clash with everyone's.
      case ICEBERG ->
          List.of(
              beam(
                  "io-iceberg",
                  GOOGLE_CORE,
                  GOOGLE_IO,
                  "com.google.cloud:*",
                  "com.google.cloud.bigdataoss:*",
                  "org.apache.iceberg:iceberg-gcp",
                  "org.apache.iceberg:iceberg-bigquery",
                  "org.apache.iceberg:iceberg-aws-bundle",
                  "org.apache.iceberg:iceberg-azure-bundle",
                  "org.apache.hadoop:*"),
              beam("managed"),
              library("org.yaml:snakeyaml:2.2"),
              hadoop("client-api"),
              hadoop("client-runtime"));
      case PARQUET -> List.of(beam("io-parquet"), hadoop("client-api"), hadoop("client-runtime"));
      case SQL ->
          List.of(
              beam(
                  "extensions-sql",
                  GOOGLE_CORE,
                  GOOGLE_IO,
                  "com.google.api.grpc:*",
                  "com.google.apis:*",
                  "org.apache.beam:beam-sdks-java-io-mongodb",
                  "org.mongodb:*"));
      case S3 -> List.of(library("org.apache.beam:beam-sdks-java-io-amazon-web-services2:2.73.0"));
      case GCS -> List.of(beam("extensions-google-cloud-platform-core"));
    };
  }

  private static Dependency jsonSchema() {
    return library("com.github.erosb:everit-json-schema:1.14.2");
  }

  private static Dependency hadoop(String part) {
    return library("org.apache.hadoop:hadoop-" + part + ":" + HADOOP);
  }

  private static Dependency beam(String part, String... without) {
    return library("org.apache.beam:beam-sdks-java-" + part + ":" + Version.beam(), without);
  }

  private static Dependency library(String coordinates, String... without) {
    List<Exclusion> exclusions =
        Stream.concat(LOGGING.stream(), Stream.of(without)).map(Requests::exclusion).toList();
    return new Dependency(new DefaultArtifact(coordinates), "runtime", false, exclusions);
  }
}
