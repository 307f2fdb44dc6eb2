package io.streamsbeam.tests.flink;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.CustomCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;

/**
 * Counts the numbers from 1 in state that it changes in place, and throws once, after a checkpoint.
 * From then on it prints "restored NUMBER COUNT" for each. It needs an embedded Flink.
 */
public final class RestoreApp {
  private static final AtomicInteger SNAPSHOTS = new AtomicInteger();
  private static final AtomicBoolean THROWN = new AtomicBoolean();

  private RestoreApp() {}

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    pipeline
        .apply(GenerateSequence.from(1).withRate(1, Duration.millis(20)))
        .apply(WithKeys.of("all"))
        .apply("Tally", ParDo.of(new Tally()));
    pipeline.run().waitUntilFinish();
  }

  /** Lets the count move on while Flink writes a snapshot, as large state would. */
  static final class SlowCoder extends CustomCoder<long[]> {
    @Override
    public void encode(long[] count, OutputStream out) throws IOException {
      if (Thread.currentThread().getName().startsWith("AsyncOperations")) {
        SNAPSHOTS.incrementAndGet();
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(300));
      }
      new DataOutputStream(out).writeLong(count[0]);
    }

    @Override
    public long[] decode(InputStream in) throws IOException {
      return new long[] {new DataInputStream(in).readLong()};
    }
  }

  static final class Tally extends DoFn<KV<String, Long>, Void> {
    @StateId("count")
    final StateSpec<ValueState<long[]>> countSpec = StateSpecs.value(new SlowCoder());

    @ProcessElement
    public void process(
        @Element KV<String, Long> number, @StateId("count") ValueState<long[]> state) {
      long[] count = Objects.requireNonNullElse(state.read(), new long[1]);
      count[0]++;
      state.write(count);
      // The second checkpoint begins only when the first is complete.
      if (SNAPSHOTS.get() > 1 && !THROWN.getAndSet(true)) {
        throw new IllegalStateException("just once");
      }
      if (THROWN.get()) {
        System.out.println("restored " + number.getValue() + " " + count[0]);
      }
    }
  }
}
