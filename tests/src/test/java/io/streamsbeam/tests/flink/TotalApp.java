package io.streamsbeam.tests.flink;

import java.io.IOException;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollectionView;
import org.joda.time.Duration;
import org.slf4j.LoggerFactory;

/**
 * Adds up the even numbers and the odd numbers for ever, each from a source split of its own, and
 * prints "total PID NUMBER SUM STAGED-NOTE" for each. It logs at DEBUG too.
 */
public final class TotalApp {
  private TotalApp() {}

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    // Its tasks finish at once, and checkpoints must go on without them.
    PCollectionView<Long> keys = pipeline.apply(Create.of(2L)).apply(View.asSingleton());
    pipeline
        .apply(GenerateSequence.from(0).withRate(10, Duration.standardSeconds(1)))
        .apply("Key", ParDo.of(new Key()).withSideInput("keys", keys))
        .apply("Add", ParDo.of(new Add()));
    pipeline.run().waitUntilFinish();
  }

  static final class Key extends DoFn<Long, KV<Long, Long>> {
    @ProcessElement
    public void process(
        @Element Long number, @SideInput("keys") Long keys, OutputReceiver<KV<Long, Long>> out) {
      out.output(KV.of(number % keys, number));
    }
  }

  static final class Add extends DoFn<KV<Long, Long>, Void> {
    @StateId("sum")
    final StateSpec<ValueState<Long>> sumSpec = StateSpecs.value();

    @ProcessElement
    public void process(@Element KV<Long, Long> number, @StateId("sum") ValueState<Long> sum)
        throws IOException {
      sum.write(Objects.requireNonNullElse(sum.read(), 0L) + number.getValue());
      Metrics.counter("total.app", "numbers.added").inc();
      LoggerFactory.getLogger(TotalApp.class).debug("Adding {}", number.getValue());
      long pid = ProcessHandle.current().pid();
      System.out.println(
          "total %d %d %d %s".formatted(pid, number.getValue(), sum.read(), WhereApp.note()));
    }
  }
}
