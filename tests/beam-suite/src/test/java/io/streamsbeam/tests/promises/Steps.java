package io.streamsbeam.tests.promises;

import java.util.concurrent.CountDownLatch;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;

/** Steps that several tests use. */
final class Steps {
  private Steps() {}

  /** Counts the elements of each ten milliseconds, in a step named {@code Count}. */
  static PCollection<Long> countByTens(PCollection<Long> numbers) {
    return numbers
        .apply(Window.into(FixedWindows.of(Duration.millis(10))))
        .apply(WithKeys.of("all"))
        .apply("Count", Count.perKey())
        .apply(Values.create());
  }

  static WithKeys<Long, Long> keyModulo(long keys) {
    return WithKeys.of((Long n) -> n % keys).withKeyType(TypeDescriptors.longs());
  }

  /** Lets no element pass until the latch opens. */
  static ParDo.SingleOutput<Long, Long> gate(CountDownLatch latch) {
    return ParDo.of(new Gate(new Shared<>(latch)));
  }

  private static final class Gate extends DoFn<Long, Long> {
    private final Shared<CountDownLatch> latch;

    Gate(Shared<CountDownLatch> latch) {
      this.latch = latch;
    }

    @ProcessElement
    public void process(@Element Long n, OutputReceiver<Long> out) throws InterruptedException {
      latch.get().await();
      out.output(n);
    }
  }
}
