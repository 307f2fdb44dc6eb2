package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import java.nio.file.Path;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WidthsAndBundlesTest {
  @TempDir Path folder;

  /** Puts out the size of each bundle, and counts its own instances that see an element. */
  static final class BundleSizes extends DoFn<Long, Long> {
    private final long sleepMillis;
    private long size;
    private boolean used;

    BundleSizes(long sleepMillis) {
      this.sleepMillis = sleepMillis;
    }

    @ProcessElement
    public void process() throws InterruptedException {
      Metrics.counter("test", "instances").inc(used ? 0 : 1);
      used = true;
      size++;
      Thread.sleep(sleepMillis);
    }

    @FinishBundle
    public void finish(FinishBundleContext context) {
      context.output(size, Instant.EPOCH, GlobalWindow.INSTANCE);
      size = 0;
    }
  }

  private List<Long> bundleSizes(long elements, long sleepMillis, String... arguments) {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline(arguments);
    jobs.gather(
        pipeline
            .apply(GenerateSequence.from(0).to(elements))
            .apply(ParDo.of(new BundleSizes(sleepMillis))),
        String::valueOf);
    return jobs.run(pipeline, Jobs.FAST).stream().map(Long::valueOf).toList();
  }

  @Test
  void theFirstMatchingWidthGivesAStepItsInstances() {
    Pipeline pipeline = Jobs.pipeline("--parallelWidths=2,Device_3/Map=3,Map=4");
    PCollection<Long> numbers = pipeline.apply(GenerateSequence.from(0).to(200));
    for (String name : List.of("Device_3/Map", "Device_4/Map", "Plain")) {
      numbers.apply(name, ParDo.of(new BundleSizes(0)));
    }
    RunningJob job = new Jobs(folder).start(pipeline, Jobs.FAST);
    Jobs.awaitDone(job);

    assertThat(Jobs.counter(job, "Device_3/Map", "instances")).isEqualTo(3);
    assertThat(Jobs.counter(job, "Device_4/Map", "instances")).isEqualTo(4);
    assertThat(Jobs.counter(job, "Plain", "instances")).isEqualTo(2);
  }

  @Test
  void boundedDataIsBundledBySplit() {
    assertThat(bundleSizes(500, 0)).containsExactly(500L);
  }

  @Test
  void bundleSizeBoundsABundle() {
    assertThat(bundleSizes(25, 0, "--bundleSize=10", "--bundleMillis=600000"))
        .containsExactlyInAnyOrder(10L, 10L, 5L);
  }

  @Test
  void bundleMillisEndsABundleThatIsNotFull() {
    List<Long> sizes = bundleSizes(40, 20, "--bundleMillis=50");

    assertThat(sizes).hasSizeGreaterThan(2);
    assertThat(sizes.stream().mapToLong(Long::longValue).sum()).isEqualTo(40);
  }

  @Test
  void metricsPastTheLimitAreDropped() {
    Pipeline pipeline = Jobs.pipeline();
    pipeline
        .apply(GenerateSequence.from(0).to(MetricsRegistry.MAX_USER_METRICS + 50))
        .apply(
            MapElements.into(TypeDescriptors.longs())
                .via(
                    number -> {
                      Metrics.counter("test", "n" + number).inc();
                      return number;
                    }));
    RunningJob job = new Jobs(folder).start(pipeline, Jobs.FAST);
    Jobs.awaitDone(job);

    assertThat(
            job.metrics().stream()
                .filter(metric -> !metric.namespace().equals(StepMetric.SYSTEM_NAMESPACE))
                .count())
        .isEqualTo(MetricsRegistry.MAX_USER_METRICS);
  }
}
