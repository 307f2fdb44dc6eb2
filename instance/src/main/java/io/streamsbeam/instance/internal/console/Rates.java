package io.streamsbeam.instance.internal.console;

import io.streamsbeam.instance.internal.console.graph.Meter;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The recent elements per second of one job's steps. One thread samples, and any may read. */
final class Rates {
  static final Duration INTERVAL = Duration.ofSeconds(2);
  private static final int KEPT = (int) Duration.ofMinutes(15).dividedBy(INTERVAL);

  /** The rates of each step, in the plan's order, in the time before this moment. */
  @SuppressWarnings("ArrayRecordComponent") // Compact, and never compared.
  private record Sample(long millis, float[] in, float[] out) {}

  /** What a step takes in and puts out per second. */
  record Flow(double in, double out) {}

  /** The sums over some steps, with one value in each list for each moment. */
  record Series(List<Long> millis, List<Double> in, List<Double> out) {}

  private final List<Step> steps;
  private final Map<String, Integer> positions = new HashMap<>();
  private final Deque<Sample> samples = new ArrayDeque<>();
  private long[] processed = {};
  private long[] submitted = {};
  private long countedMillis;

  Rates(Plan plan) {
    this.steps = plan.steps();
    steps.forEach(step -> positions.put(step.name(), positions.size()));
  }

  synchronized long countedMillis() {
    return countedMillis;
  }

  /** Takes the counts that the job had at that moment. */
  synchronized void add(long millis, JobMetrics metrics) {
    long[] nowProcessed = counts(metrics, JobMetrics.PROCESSED);
    long[] nowSubmitted = counts(metrics, JobMetrics.SUBMITTED);
    if (countedMillis != 0) {
      long elapsed = millis - countedMillis;
      samples.add(
          new Sample(
              millis,
              rates(processed, nowProcessed, elapsed),
              rates(submitted, nowSubmitted, elapsed)));
      if (samples.size() > KEPT) {
        samples.remove();
      }
    }
    processed = nowProcessed;
    submitted = nowSubmitted;
    countedMillis = millis;
  }

  private long[] counts(JobMetrics metrics, String name) {
    long[] counts = new long[steps.size()];
    for (JobMetric metric : metrics.metrics()) {
      Integer position = positions.get(metric.step());
      if (position != null
          && metric.isSystem()
          && metric.name().equals(name)
          && metric.attempted() instanceof MetricValue.Counter counter) {
        counts[position] = counter.value();
      }
    }
    return counts;
  }

  private static float[] rates(long[] before, long[] after, long millis) {
    float[] rates = new float[after.length];
    for (int i = 0; i < rates.length; i++) {
      // A resumed job counts on from its checkpoint, which is further back.
      rates[i] = Math.max(0, after[i] - before[i]) * 1000f / millis;
    }
    return rates;
  }

  synchronized Optional<Flow> latest(int step) {
    return Optional.ofNullable(samples.peekLast())
        .map(sample -> new Flow(sample.in()[step], sample.out()[step]));
  }

  synchronized Series series(Meter input, Meter output) {
    return new Series(samples.stream().map(Sample::millis).toList(), sums(input), sums(output));
  }

  /** What the job's sources put out. A splittable DoFn reads too, from a single element. */
  Meter sources() {
    return new Meter(
        List.of(),
        IntStream.range(0, steps.size())
            .filter(
                i ->
                    steps.get(i).inputs().isEmpty()
                        || steps.get(i).kind() == Step.Kind.SPLITTABLE_PAR_DO)
            .boxed()
            .toList());
  }

  private List<Double> sums(Meter meter) {
    return meter.equals(Meter.NONE)
        ? List.of()
        : samples.stream()
            .map(sample -> sum(meter.takers(), sample.in()) + sum(meter.givers(), sample.out()))
            .map(rate -> Math.round(rate * 100) / 100.0)
            .toList();
  }

  private static double sum(List<Integer> chosen, float[] rates) {
    return chosen.stream().filter(i -> i >= 0 && i < rates.length).mapToDouble(i -> rates[i]).sum();
  }
}
