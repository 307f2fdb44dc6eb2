package io.streamsbeam.translator.internal;

import io.streamsbeam.sdk.RemoteContextOptions;
import java.beans.Introspector;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** When each of the runner's options takes effect. */
public final class OptionScopes {
  /** These shaped the bundle. */
  static final Set<String> TRANSLATION = Set.of("parallelWidths", "jarsToStage", "filesToStage");

  /** These say where one submission goes, and how. */
  static final Set<String> SUBMISSION =
      Set.of(
          "runner",
          "streaming",
          "contextType",
          "beamToolkitDir",
          "bundleFile",
          "buildArchive",
          "environment_type",
          "environment_config",
          "sdk_worker_parallelism",
          "harnessStartSeconds",
          "defaultEnvironmentType",
          "defaultEnvironmentConfig",
          "environmentOptions",
          "sdkWorkerParallelism");

  private OptionScopes() {}

  /** These say how to reach a server. A bundle keeps them: the application may have namesakes. */
  public static List<String> connection() {
    return Arrays.stream(RemoteContextOptions.class.getDeclaredMethods())
        .map(Method::getName)
        .filter(name -> name.startsWith("get"))
        .map(name -> Introspector.decapitalize(name.substring("get".length())))
        .toList();
  }
}
