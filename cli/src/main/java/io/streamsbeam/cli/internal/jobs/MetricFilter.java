package io.streamsbeam.cli.internal.jobs;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.beam.sdk.metrics.MetricFiltering;
import picocli.CommandLine.Option;

/** A mixin that selects metrics. Each flag may be repeated, and then means any of its values. */
final class MetricFilter {
  @Option(
      names = "--step",
      paramLabel = "STEP",
      description = "Only steps whose path holds this name or run of names, as in Device_3/Map.")
  private List<String> steps = new ArrayList<>();

  @Option(
      names = "--namespace",
      paramLabel = "NS",
      description = "Only this namespace and those below it, as in com.ibm.streams.")
  private List<String> namespaces = new ArrayList<>();

  @Option(names = "--name", paramLabel = "NAME", description = "Only this NAME or NS::NAME.")
  private List<String> names = new ArrayList<>();

  /** Whether single metrics are asked for, rather than all that some steps have. */
  boolean picksMetrics() {
    return !namespaces.isEmpty() || !names.isEmpty();
  }

  boolean admitsAll() {
    return steps.isEmpty() && !picksMetrics();
  }

  JobMetrics apply(JobMetrics all) {
    return new JobMetrics(all.metrics().stream().filter(this::admits).toList());
  }

  private boolean admits(JobMetric metric) {
    return any(steps, step -> MetricFiltering.subPathMatches(metric.step(), step))
        && any(namespaces, namespace -> (metric.namespace() + ".").startsWith(namespace + "."))
        && any(names, name -> name.equals(metric.name()) || name.equals(metric.qualifiedName()));
  }

  private static boolean any(List<String> wanted, Predicate<String> matches) {
    return wanted.isEmpty() || wanted.stream().map(UserText::strip).anyMatch(matches);
  }
}
