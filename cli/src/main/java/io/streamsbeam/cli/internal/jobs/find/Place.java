package io.streamsbeam.cli.internal.jobs.find;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.context.local.internal.folder.JobFolder;
import io.streamsbeam.context.local.internal.remote.RemoteFolder;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.internal.submit.Contexts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.beam.sdk.options.PipelineOptions;

/** The pipeline options of a job command, which say where to look and how to log in. */
record Place(Map<String, String> options, Map<String, String> environment) {
  private static final String CONTEXT = "contextType";

  /** The options that give a server's address, each with the context that it implies. */
  private static final Map<String, String> ADDRESSES =
      Map.of(
          "restUrl", "DISTRIBUTED",
          "vcapServices", "STREAMING_ANALYTICS_SERVICE",
          "flinkMaster", "FLINK");

  static Place of(List<String> arguments, Map<String, String> environment) {
    return new Place(PipelineArguments.byName(arguments), environment);
  }

  /** Where a remembered job went. What the user gives now goes before what was stored. */
  Place toward(RemoteFolder job) {
    Map<String, String> merged = new HashMap<>(job.connection());
    merged.putAll(options);
    merged.put(CONTEXT, job.status().context());
    return new Place(merged, environment);
  }

  /** The context that the options name or imply. */
  Optional<String> contextName() {
    return Optional.ofNullable(UserText.given(options.get(CONTEXT)))
        .or(
            () ->
                options.keySet().stream().map(ADDRESSES::get).filter(Objects::nonNull).findFirst());
  }

  boolean admits(String context) {
    return contextName()
        .map(name -> UserChoice.find(name, List.of(context)).isPresent())
        .orElse(true);
  }

  boolean namesOtherContext() {
    return !admits(JobFolder.CONTEXT);
  }

  boolean givesAddress() {
    return namesOtherContext() && !Collections.disjoint(options.keySet(), ADDRESSES.keySet());
  }

  /** Loads the context. A plug-in's options parse only after this. */
  StreamsContext context() {
    return Contexts.named(
        contextName().orElseGet(() -> Contexts.chosen(parsed(), environment)), environment);
  }

  PipelineOptions parsed() {
    List<String> arguments = new ArrayList<>();
    options.forEach((name, value) -> arguments.add("--" + name + "=" + value));
    return PipelineArguments.parse(arguments);
  }

  /** Refuses a misspelt option, also when no context will read it. */
  void check() {
    if (!Set.of(CONTEXT).containsAll(options.keySet())) {
      parsed();
    }
  }

  @Override
  public String toString() {
    return "the place of " + options.keySet();
  }
}
