package io.streamsbeam.tests.flink;

import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;

/**
 * Counts numbers for ever, and prints "tally JOB NUMBER COUNT -" for each. It also counts them in a
 * window that only a drain closes, and then prints "window JOB COUNT".
 */
public final class SavedApp {
  private SavedApp() {}

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    pipeline
        .apply("Numbers", GenerateSequence.from(1).withRate(10, Duration.standardSeconds(1)))
        .apply(WithKeys.of("all"))
        .apply("Tally", ParDo.of(new Tally()))
        .apply(Window.into(FixedWindows.of(Duration.standardDays(1_000_000))))
        .apply(Count.perKey())
        .apply("Show", ParDo.of(new Show()));
    pipeline.run().waitUntilFinish();
  }

  static final class Tally extends DoFn<KV<String, Long>, KV<String, Long>> {
    @StateId("count")
    final StateSpec<ValueState<Long>> countSpec = StateSpecs.value();

    @ProcessElement
    public void process(ProcessContext context, @StateId("count") ValueState<Long> count) {
      count.write(Objects.requireNonNullElse(count.read(), 0L) + 1);
      String job = context.getPipelineOptions().getJobName();
      System.out.println(
          "tally %s %d %d -".formatted(job, context.element().getValue(), count.read()));
      context.output(context.element());
    }
  }

  static final class Show extends DoFn<KV<String, Long>, Void> {
    @ProcessElement
    public void process(ProcessContext context) {
      System.out.println(
          "window "
              + context.getPipelineOptions().getJobName()
              + " "
              + context.element().getValue());
    }
  }
}
