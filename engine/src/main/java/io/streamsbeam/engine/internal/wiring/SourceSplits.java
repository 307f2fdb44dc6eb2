package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.metrics.UserMetrics;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.plan.internal.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.metrics.MetricsEnvironment;
import org.apache.beam.sdk.options.PipelineOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks sources for as many parts as their step has channels. */
public final class SourceSplits {
  private static final Logger LOG = LoggerFactory.getLogger(SourceSplits.class);
  private static final long BYTES_IF_SIZE_UNKNOWN = 64 << 20;

  private final Graph graph;
  private final JobServices job;
  private final Map<String, List<Source<Object>>> byStep = new HashMap<>();

  public SourceSplits(Graph graph, JobServices job) {
    this.graph = graph;
    this.job = job;
  }

  /**
   * The channels that a step can use on this machine. A source is split, and gets no more than it
   * has splits.
   */
  public int usableWidth(Step step) {
    int width = widthHere(step);
    if (!isSplit(step)) {
      return width;
    }
    UserMetrics metrics = job.metrics().newLooseContainer(step.name());
    MetricsEnvironment.setCurrentContainer(metrics);
    job.watch().noteSplitting(step.name());
    try {
      byStep.put(step.id(), split(graph.source(step), width, job.options()));
      metrics.commit();
      return Math.max(1, Math.min(width, of(step).size()));
    } catch (Throwable e) {
      throw job.control().fail(step.name(), e);
    } finally {
      job.watch().noteSplitting(null);
      MetricsEnvironment.setCurrentContainer(null);
    }
  }

  public static int widthHere(Step step) {
    return step.width() == Step.AUTO_WIDTH
        ? Runtime.getRuntime().availableProcessors()
        : step.width();
  }

  public static boolean isSplit(Step step) {
    return step.kind() == Step.Kind.BOUNDED_READ || step.kind() == Step.Kind.UNBOUNDED_READ;
  }

  /** None if a checkpoint has them. */
  public List<Source<Object>> of(Step step) {
    return byStep.getOrDefault(step.id(), List.of());
  }

  private static List<Source<Object>> split(
      Source<Object> source, int width, PipelineOptions options) throws Exception {
    if (source instanceof BoundedSource<Object> bounded) {
      long size = estimatedSize(bounded, options);
      long desired = size > 0 ? (size - 1) / width + 1 : BYTES_IF_SIZE_UNKNOWN;
      return List.copyOf(bounded.split(desired, options));
    }
    return List.copyOf(((UnboundedSource<Object, ?>) source).split(width, options));
  }

  private static long estimatedSize(BoundedSource<?> source, PipelineOptions options) {
    try {
      return source.getEstimatedSizeBytes(options);
    } catch (Exception e) {
      // If the source cannot be read at all, splitting it says so.
      LOG.debug("The source does not tell its size", e);
      return 0;
    }
  }
}
