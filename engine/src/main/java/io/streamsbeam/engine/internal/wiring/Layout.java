package io.streamsbeam.engine.internal.wiring;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.metrics.UserMetrics;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.engine.internal.source.SourceSplits;
import io.streamsbeam.translator.internal.graph.FileSinks;
import io.streamsbeam.translator.internal.graph.Fusion;
import io.streamsbeam.translator.internal.graph.Plan;
import io.streamsbeam.translator.internal.graph.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.metrics.MetricsEnvironment;

/**
 * The plan as it runs on this machine.
 *
 * @param splits the splits of each source, by the id of its step; none if a checkpoint has them
 */
public record Layout(Plan plan, Map<String, List<Source<Object>>> splits) {

  /** Splits the sources. A source with fewer splits than its width runs on fewer channels. */
  public static Layout fresh(Plan plan, Graph graph, JobRuntime job) {
    Map<String, List<Source<Object>>> splits = new HashMap<>();
    Map<String, Integer> widths = new HashMap<>();
    FileSinks fileSinks = graph.fileSinks();
    for (Step step : plan.steps()) {
      int width =
          step.width() == Step.AUTO_WIDTH
              ? Runtime.getRuntime().availableProcessors()
              : step.width();
      if (step.kind() == Step.Kind.BOUNDED_READ || step.kind() == Step.Kind.UNBOUNDED_READ) {
        List<Source<Object>> parts = split(step, width, graph, job);
        splits.put(step.id(), parts);
        width = Math.max(1, Math.min(width, parts.size()));
      }
      widths.put(step.id(), fileSinks.needsOneBundle(step) ? 1 : width);
    }
    return new Layout(resumed(plan, graph, widths).plan(), splits);
  }

  /** Runs each step, by its id, at the width that it had before. */
  public static Layout resumed(Plan plan, Graph graph, Map<String, Integer> widths) {
    Plan fused =
        Fusion.fuse(
            plan.steps(), step -> requireNonNull(widths.get(step.id())), graph.components());
    return new Layout(fused, Map.of());
  }

  List<Source<Object>> splitsOf(Step step) {
    return splits.getOrDefault(step.id(), List.of());
  }

  private static List<Source<Object>> split(Step step, int width, Graph graph, JobRuntime job) {
    UserMetrics metrics = job.metrics().newContainer(step.name());
    MetricsEnvironment.setCurrentContainer(metrics);
    try {
      List<Source<Object>> parts = SourceSplits.of(graph.source(step), width, job.options());
      metrics.commit();
      return parts;
    } catch (Throwable e) {
      throw job.control().fail(step.name(), e);
    } finally {
      MetricsEnvironment.setCurrentContainer(null);
    }
  }
}
