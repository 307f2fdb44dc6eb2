package io.streamsbeam.sdk.internal;

import io.streamsbeam.sdk.internal.swift.SwiftSettings;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;

/** OpenStack's {@code OS_} variables, as defaults of the {@code swift://} options. */
public final class SwiftVariables {
  private SwiftVariables() {}

  public static boolean areSet(Map<String, String> environment) {
    return environment.keySet().stream().anyMatch(name -> name.startsWith("OS_"));
  }

  /** Without such a variable, no class of the connector is loaded. */
  public static void adopt(PipelineOptions options, Map<String, String> environment) {
    if (areSet(environment)) {
      SwiftSettings.adoptEnvironment(options, environment);
    }
  }
}
