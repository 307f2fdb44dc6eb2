package io.streamsbeam.cli.internal.jobs.find;

import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.cli.internal.shell.PipelineArguments;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.internal.Contexts;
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
  static final String CONTEXT = "contextType";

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
                options.keySet().stream()
                    .map(ContextChoice.BY_ADDRESS::get)
                    .filter(Objects::nonNull)
                    .findFirst());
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
    return namesOtherContext()
        && !Collections.disjoint(options.keySet(), ContextChoice.BY_ADDRESS.keySet());
  }

  /** Loads the context. A plug-in's options parse only after this. */
  StreamsContext context() {
    return Contexts.named(
        contextName().orElseGet(() -> ContextChoice.of(parsed(), environment)), environment);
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
