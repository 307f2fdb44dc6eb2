package io.streamsbeam.portable.internal.jobs;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.OptionInternals;
import io.streamsbeam.portable.internal.launch.SdkOptions;
import io.streamsbeam.portable.internal.launch.SdkValues;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.StreamsRunner;
import io.streamsbeam.translator.internal.OptionChecks;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.beam.model.jobmanagement.v1.JobApi;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes a job's options of those that the tool was given and those that the client sends. Ours keep
 * their spelling in every language, and a capital letter tells them from Python's and Go's.
 *
 * @param arguments the tool's, which win
 * @param name for a job that has none of its own; null to take the one of the client's request
 * @param choosesContext false if a job without {@code --contextType} must stay on this machine
 */
public record JobOptions(List<String> arguments, @Nullable String name, boolean choosesContext) {
  private static final int MOST_WORKERS = 1024;

  /** The options that belong to the runner, by name. */
  public static Set<String> names() {
    return OptionInternals.getters(PipelineOptionsFactory.create()).keySet().stream()
        .filter(name -> !name.equals(name.toLowerCase(Locale.ROOT)) || name.equals("python"))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Refuses what Beam cannot parse. */
  public StreamsPipelineOptions parse(List<String> more) {
    List<String> all = new ArrayList<>(arguments);
    more.stream()
        .filter(
            option -> arguments.stream().noneMatch(given -> nameOf(given).equals(nameOf(option))))
        .forEach(all::add);
    try {
      StreamsPipelineOptions options =
          PipelineOptionsFactory.fromArgs(all.toArray(String[]::new))
              .as(StreamsPipelineOptions.class);
      OptionChecks.check(options);
      return options;
    } catch (IllegalArgumentException e) {
      throw StreamsException.input(String.valueOf(e.getMessage()), e);
    }
  }

  public static String nameOf(String argument) {
    return argument.replaceFirst("(?s)^--([^=]*).*", "$1");
  }

  StreamsPipelineOptions of(JobApi.PrepareJobRequest request, RunnerApi.Pipeline pipeline) {
    JsonObject sent = SdkValues.read(request.getPipelineOptions());

    List<String> ours = new ArrayList<>();
    for (String option : names()) {
      JsonElement value = sent.remove(option);
      if (value != null && value.isJsonPrimitive()) {
        ours.add("--" + option + "=" + value.getAsString());
      }
    }
    String ownName =
        Objects.requireNonNullElse(
            text(sent, "job_name"), name != null ? name : request.getJobName());
    if (!ownName.isBlank() && ours.stream().noneMatch(option -> nameOf(option).equals("jobName"))) {
      ours.add("--jobName=" + ownName);
    }
    StreamsPipelineOptions options = parse(ours);
    options.setRunner(StreamsRunner.class);
    // The pipeline names its Python, and a bundle must be free to find another.
    options.setPython(null);
    if (!choosesContext && options.getContextType() == null) {
      options.setContextType(ContextChoice.onThisMachine(options));
    }
    Integer workers = workers(text(sent, "sdk_worker_parallelism"));
    options.as(SdkOptions.class).setSdkWorkers(workers);
    if (options.getParallelWidths() == null) {
      boolean forked =
          pipeline.getComponents().getEnvironmentsMap().values().stream()
              .anyMatch(each -> each.getUrn().equals(SdkEnvironments.PYTHON));
      int width = workers != null ? workers : forked ? 0 : 1;
      options.setParallelWidths(width == 0 ? "auto" : String.valueOf(width));
    }
    SdkValues.store(sent, options);
    return options;
  }

  private static @Nullable String text(JsonObject json, String member) {
    JsonElement value = json.get(member);
    return value != null && value.isJsonPrimitive() ? value.getAsString() : null;
  }

  private static @Nullable Integer workers(@Nullable String given) {
    if (given == null) {
      return null;
    }
    String number = given.strip().replaceFirst("\\.0$", "");
    if (!number.matches("\\d{1,4}") || Integer.parseInt(number) > MOST_WORKERS) {
      throw StreamsException.input(
          "--sdk_worker_parallelism must be from 1 to %d, or 0 for one on each core, not %s."
              .formatted(MOST_WORKERS, UserText.quote(given)));
    }
    return Integer.valueOf(number);
  }
}
