package io.streamsbeam.instance.internal.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.instance.internal.console.graph.Meter;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RatesTest {
  private final Rates rates =
      new Rates(
          new Plan(
              Stream.of("A", "B")
                  .map(
                      name ->
                          new Step(
                              name, name, Step.Kind.UNBOUNDED_READ, 1, 0, List.of(), List.of()))
                  .toList()));

  private void count(long millis, long a, long b) {
    rates.add(millis, new JobMetrics(List.of(submitted("A", a), submitted("B", b))));
  }

  private static JobMetric submitted(String step, long count) {
    return new JobMetric(
        step,
        JobMetrics.SYSTEM_NAMESPACE,
        JobMetrics.SUBMITTED,
        new MetricValue.Counter(count),
        null);
  }

  @Test
  void aRateIsTheGrowthPerSecondAndAResumeNeverMakesItNegative() {
    count(1000, 500, 0);
    count(3000, 700, 5);
    count(7000, 600, 45);

    Rates.Series series = rates.series(Meter.NONE, rates.sources());
    assertThat(series.millis()).containsExactly(3000L, 7000L);
    assertThat(series.out()).containsExactly(102.5, 10.0);
    assertThat(rates.latest(0)).contains(new Rates.Flow(0, 0));
  }

  @Test
  void aQuarterOfAnHourIsKept() {
    for (int second = 2; second <= 3600; second += 2) {
      count(1000L * second, second, 0);
    }

    assertThat(rates.series(Meter.NONE, rates.sources()).millis())
        .hasSize(450)
        .endsWith(3_600_000L);
  }
}
