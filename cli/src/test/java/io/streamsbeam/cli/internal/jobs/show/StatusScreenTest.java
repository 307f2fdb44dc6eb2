package io.streamsbeam.cli.internal.jobs.show;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.plan.internal.StepVitals;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobHealth;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StatusScreenTest {
  private static final Instant NOW = Instant.parse("2026-01-01T01:00:00Z");
  private static final long MILLIS = NOW.toEpochMilli();
  private static final JobStatus JOB =
      new JobStatus("7", "orders", "LOCAL", JobState.RUNNING, NOW.minusSeconds(3600), null, null);

  private static StepVitals step(
      String name, double share, Long backlog, long late, StepVitals.HotKey hot) {
    return new StepVitals(
        name,
        10,
        20,
        share,
        share,
        share,
        1234,
        0.5,
        late,
        backlog != null,
        backlog,
        backlog,
        0,
        0,
        hot);
  }

  @Test
  void aJobOfAThousandStepsWithEveryTroubleShowsThoseThatMatter() {
    List<StepVitals> steps = new ArrayList<>();
    IntStream.range(0, 1000).forEach(i -> steps.add(step("Plain" + i, 0, null, 0, null)));
    steps.add(step("Read", 0, 12_345L, 0, null));
    steps.add(step("Slow\u001b[2J", 0.9, null, 0, null));
    steps.add(step("Count", 0.1, null, 3, new StepVitals.HotKey("de", 0.42)));
    String frames =
        "\n\tat java.base@17.0.1/jdk.internal.misc.Unsafe.park(Native Method)\n\tat java.base@17.0.1/java.util.A.b(A.java:1)\n\tat app//shop.Lookup.process(Lookup.java:9)";
    Vitals vitals =
        new Vitals(
            MILLIS - 20_000,
            1000,
            steps,
            "Slow\u001b[2J",
            List.of(new Vitals.Stuck("Count", 0, 65_000, frames)),
            new Vitals.Watermark(MILLIS - 90_000, 90_000L, "Count"),
            new Vitals.LastCheckpoint(MILLIS - 2000, 15, 2_500_000, 9),
            120_000_000,
            4_000_000_000L,
            0);
    JobHealth.LastFailure failure =
        new JobHealth.LastFailure(1, MILLIS - 120_000, "Price", "boom\nElement: 0", "");

    String screen = StatusScreen.of(JOB, new JobHealth(2, false, failure, vitals), NOW);

    assertThat(screen)
        .startsWith(
            """
        Job 7 (orders) RUNNING

        Submitted     1h0m ago
        Attempt       2
        Last failure  2m0s ago, in attempt 1, in the step Price
                      boom
                      Element: 0
        Warning       The job last reported 20.0s ago. Its process may be frozen.
        Stuck         Count: in one call for 1m5s
                      at java.base@17.0.1/jdk.internal.misc.Unsafe.park(Native Method)
                      at app//shop.Lookup.process(Lookup.java:9)
        Slowest step  Slow\\u001b[2J: 90.0% of the steps' time, mostly waiting
        Hot key       'de' takes 42% of the input of Count
        Watermark     2026-01-01T00:58:30Z, 1m30s behind, held by Count
        Checkpoint    2.0s ago, 2.5 MB, took 15ms
        Heap          120.0 MB of 4.0 GB
        """);
    assertThat(screen)
        .containsPattern("1,234 +0.5 +12,345 \\(12.3 kB\\) +- +- +- +Read\n")
        .containsPattern(" 3 +Count\n")
        .endsWith("And 993 more, which --json lists.\n");
  }
}
