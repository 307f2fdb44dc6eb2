package io.streamsbeam.engine.internal.watch;

import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.beam.runners.core.metrics.GaugeData;
import org.jspecify.annotations.Nullable;

/**
 * Reads one step's counts from another thread, so they may lag.
 *
 * @param entrances the operators that take in its elements, one for each channel
 * @param exits those that put them out
 */
public record StepProbe(
    Step step, List<Operator> entrances, List<Operator> exits, List<Output> outputs) {
  /** Beam's SourceMetrics names a split's gauge so. */
  private static final String BACKLOG_ELEMENTS = "backlog_elements";

  private static final long STALE_MILLIS = 30_000;

  long processed() {
    return entrances.stream().mapToLong(Operator::processed).sum();
  }

  long submitted() {
    return outputs.stream().mapToLong(Output::submitted).sum();
  }

  long droppedLate() {
    return exits.stream().mapToLong(Operator::droppedLate).sum();
  }

  long inputWatermark() {
    return entrances.stream().mapToLong(Operator::inputWatermark).min().orElseThrow();
  }

  long outputWatermark() {
    return exits.stream().mapToLong(Operator::outputWatermark).min().orElseThrow();
  }

  /** A splittable DoFn reads too, from a single element. */
  boolean isSource() {
    return step.kind() == Step.Kind.SPLITTABLE_PAR_DO
        || (step.inputs().isEmpty() && step.kind() != Step.Kind.IMPULSE);
  }

  @Nullable Long backlogBytes() {
    return isStale()
        ? null
        : sumIfKnown(exits.stream().map(exit -> exit.holdings().backlogBytes()).toList());
  }

  @Nullable Long backlogElements() {
    List<Long> gauges = new ArrayList<>();
    for (Operator exit : isSource() ? exits : List.<Operator>of()) {
      exit.metrics()
          .report(
              metric -> {
                if (metric.namespace().startsWith("source")
                    && metric.name().endsWith(BACKLOG_ELEMENTS)
                    && metric.attempted() instanceof GaugeData gauge) {
                  gauges.add(gauge.value());
                }
              });
    }
    return isStale() ? null : sumIfKnown(gauges);
  }

  /** A channel that is held up cannot ask its source, whose backlog meanwhile grows. */
  private boolean isStale() {
    return exits.stream().anyMatch(exit -> exit.millisSinceMeasured() > STALE_MILLIS);
  }

  private static @Nullable Long sumIfKnown(List<Long> parts) {
    return parts.isEmpty() || Collections.min(parts) < 0
        ? null
        : parts.stream().reduce(0L, Long::sum);
  }
}
