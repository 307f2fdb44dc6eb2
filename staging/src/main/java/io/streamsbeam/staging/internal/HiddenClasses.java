package io.streamsbeam.staging.internal;

import java.util.regex.Pattern;

/** What an application's jars must not bring along: a Beam core, or runners, ours among them. */
final class HiddenClasses {
  private static final String BEAM = "org/apache/beam/";
  private static final String OURS = "io/streamsbeam/";
  static final String SERVICES = "META-INF/services/";

  /** By package, so that classes which a later Beam has dropped go too. Connectors stay. */
  private static final Pattern CORE =
      Pattern.compile(
          BEAM
              + "(sdk/((annotations|coders|fn|function|harness|lineage|metrics|options|runners"
              + "|providers|schemas|state|testing|transforms|util|values)/.*"
              + "|(expansion/|io/(fs/|range/)?)?[^/]+)"
              + "|(model|runners|repackaged/(core|direct_java))/.*)");

  /** An application's options may extend those of a runner that it does not use here. */
  private static final Pattern RUNNER_OPTIONS =
      Pattern.compile(BEAM + "runners/(dataflow/.*|.*Options(\\$.*)?\\.class)");

  private static final Pattern RUNNER =
      Pattern.compile(
          OURS
              + "(base|bundle|cli|engine|http|plan|sdk|shaded|staging|store|translator"
              + "|context/(bundle|distributed|local|sas))/.*");

  private HiddenClasses() {}

  static boolean hidesEntry(String entry) {
    return !entry.endsWith("/") && isCore(entry) && !RUNNER_OPTIONS.matcher(entry).matches();
  }

  /** Whether this line of a service file must go. */
  static boolean hidesProvider(String line) {
    return isCore(line.replaceFirst("#.*", "").strip().replace('.', '/'));
  }

  private static boolean isCore(String path) {
    return path.startsWith(BEAM)
        ? CORE.matcher(path).matches()
        : path.startsWith(OURS) && RUNNER.matcher(path).matches();
  }
}
