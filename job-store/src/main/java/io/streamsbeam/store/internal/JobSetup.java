package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.plan.internal.ParallelWidths;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.TraceLevels;
import io.streamsbeam.translator.context.StartingState;
import io.streamsbeam.translator.internal.JobJson;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.jspecify.annotations.Nullable;

/**
 * All that a process needs to run a folder's bundle, except the values of secrets.
 *
 * @param overlay the job's name, tracing, parameters and the options that replace the bundle's
 * @param secrets the names of the options that must be given again
 * @param parallelWidths those that a resume gave, in place of the bundle's
 * @param startingState for as long as the job has no checkpoint of its own
 */
public record JobSetup(
    String workingDirectory,
    List<String> jvmOptions,
    String overlay,
    List<String> secrets,
    @Nullable String parallelWidths,
    @Nullable StartingState startingState) {
  private static final String TRACE_RUNTIME = "traceRuntime";
  private static final String TRACING_LEVEL = "tracingLevel";
  private static final String WIDTHS = "parallelWidths";

  /** The options that a resume may change. */
  static final List<String> CHANGEABLE = List.of(WIDTHS, TRACE_RUNTIME, TRACING_LEVEL);

  /** This setup with new values for some of {@link #CHANGEABLE}. */
  JobSetup with(Map<String, String> changes, String jobName) {
    String widths = changes.getOrDefault(WIDTHS, parallelWidths);
    ParallelWidths.parse(widths);
    boolean traces = changes.containsKey(TRACE_RUNTIME) || changes.containsKey(TRACING_LEVEL);
    return new JobSetup(
        workingDirectory,
        jvmOptions,
        traces ? tracing(changes, jobName) : overlay,
        secrets,
        widths,
        startingState);
  }

  /** Both options are replaced, since either would have a part in the levels. */
  private String tracing(Map<String, String> changes, String jobName) {
    StreamsPipelineOptions levels = PipelineOptionsFactory.as(StreamsPipelineOptions.class);
    levels.setTraceRuntime(changes.get(TRACE_RUNTIME));
    levels.setTracingLevel(changes.get(TRACING_LEVEL));
    Overlay before = Overlay.parse(overlay);
    Map<String, String> values = new TreeMap<>(before.parameters());
    for (String name : List.of(TRACE_RUNTIME, TRACING_LEVEL)) {
      values.put(Overlay.OPTION_PREFIX + name, changes.getOrDefault(name, ""));
    }
    return before.toJson(jobName, TraceLevels.runtime(levels).overall(), values);
  }

  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.addProperty("workingDirectory", workingDirectory);
    json.add("jvmOptions", Members.array(jvmOptions));
    json.add("overlay", JsonParser.parseString(overlay));
    json.add("secrets", Members.array(secrets));
    if (parallelWidths != null) {
      json.addProperty(WIDTHS, parallelWidths);
    }
    if (startingState != null) {
      json.add("startingState", JobJson.toJson(startingState));
    }
    return json;
  }

  static JobSetup of(JsonObject json) {
    return new JobSetup(
        Members.text(json, "workingDirectory"),
        Members.texts(Members.required(json, "jvmOptions")),
        Members.required(json, "overlay").toString(),
        Members.texts(Members.required(json, "secrets")),
        Members.textOrNull(json, WIDTHS),
        Members.optional(json, "startingState").map(JobJson::startingState).orElse(null));
  }
}
