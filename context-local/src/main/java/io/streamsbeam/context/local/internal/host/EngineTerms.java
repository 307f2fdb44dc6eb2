package io.streamsbeam.context.local.internal.host;

import io.streamsbeam.engine.internal.EngineSettings;
import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.Enforcement;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.MetricValue;
import java.util.Set;
import org.apache.beam.runners.core.metrics.BoundedTrieData;
import org.apache.beam.runners.core.metrics.DistributionData;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.apache.beam.runners.core.metrics.StringSetData;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** Translates between the engine, which knows nothing of contexts, and the context interface. */
public final class EngineTerms {
  private EngineTerms() {}

  public static EngineSettings settings(PipelineOptions given) {
    StreamsPipelineOptions options = given.as(StreamsPipelineOptions.class);
    Enforcement enforcement = Enforcement.of(options);
    return new EngineSettings(
        options.getBundleSize(),
        options.getBundleMillis(),
        options.getCheckpointMillis(),
        enforcement.immutability(),
        enforcement.encodability(),
        options.getShowElements());
  }

  public static JobState state(Outcome outcome) {
    return outcome.state() == Outcome.State.STOPPED
        ? JobState.CANCELLED
        : JobState.valueOf(outcome.state().name());
  }

  public static @Nullable JobFailure failure(Outcome outcome) {
    Outcome.Failure failure = outcome.failure();
    return failure == null
        ? null
        : new JobFailure(failure.step(), failure.message(), failure.trace(), failure.cause());
  }

  public static JobMetrics metrics(RunningJob job) {
    return new JobMetrics(
        job.metrics().stream()
            .map(
                each ->
                    new JobMetric(
                        each.step(),
                        each.namespace(),
                        each.name(),
                        value(each.attempted()),
                        value(each.committed())))
            .toList());
  }

  private static MetricValue value(Object data) {
    if (data instanceof DistributionData spread) {
      return new MetricValue.Distribution(spread.count(), spread.sum(), spread.min(), spread.max());
    } else if (data instanceof GaugeData gauge) {
      return new MetricValue.Gauge(gauge.value(), gauge.timestamp().getMillis());
    } else if (data instanceof StringSetData strings) {
      return new MetricValue.StringSet(Set.copyOf(strings.stringSet()));
    } else if (data instanceof BoundedTrieData trie) {
      return new MetricValue.BoundedTrie(Set.copyOf(trie.extractResult().getResult()));
    } else if (data instanceof StepMetric.Buckets all) {
      return new MetricValue.Histogram(all.bounds(), all.counts(), all.below(), all.above());
    }
    return new MetricValue.Counter((Long) data);
  }
}
