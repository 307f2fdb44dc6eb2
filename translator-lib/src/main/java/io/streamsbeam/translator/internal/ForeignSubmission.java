package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.beam.sdk.options.PipelineOptions;

/** A bundle that IBM's compiler made. It goes to IBM Streams untouched, parameters unchecked. */
final class ForeignSubmission extends FileSubmission {
  private final Overlay overlay;
  private final PipelineOptions options;
  private final Map<String, String> parameters = new TreeMap<>();
  private final TraceLevel tracing;

  ForeignSubmission(Path file, BundleRequest request) {
    super(file, request);
    overlay = request.overlayOrDefault();
    Map<String, List<String>> given = GivenOptions.split(request.arguments());
    given.putIfAbsent(
        "jobName", List.of(Objects.requireNonNullElse(overlay.jobName(), applicationName())));
    options = GivenOptions.parse(given, name -> false, List.of());
    parameters.putAll(overlay.parameters());
    parameters.putAll(request.parameters());
    TraceLevel level = overlay.tracing();
    tracing =
        level == null || given.containsKey("tracingLevel") || given.containsKey("traceRuntime")
            ? TraceLevels.runtime(options).overall()
            : level;
  }

  @Override
  public PipelineOptions options() {
    return options;
  }

  @Override
  public Map<String, String> parameters() {
    return Collections.unmodifiableMap(parameters);
  }

  @Override
  public String overlay() {
    return overlay.toJson(jobName(), tracing, parameters);
  }

  @Override
  public boolean foreign() {
    return true;
  }
}
