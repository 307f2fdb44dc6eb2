package io.streamsbeam.tests.instance;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Filter;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** An endless job with metrics, a step too slow for its input, and a name that looks like HTML. */
public final class Refinery {
  static final String MARKUP = "<img src=x onerror=alert(1)>";

  public interface Options extends PipelineOptions {
    @Default.Integer(0)
    int getLines();

    void setLines(int lines);
  }

  static final class Grade extends DoFn<Long, KV<Long, Long>> {
    @ProcessElement
    public void grade(@Element Long number, OutputReceiver<KV<Long, Long>> out) {
      if (number == 0) {
        System.out.println("first barrel " + MARKUP);
      }
      Metrics.counter("refinery", "barrels").inc();
      Metrics.stringSet("refinery", "customers").add("customer-number-" + number % 20);
      Metrics.distribution("refinery", "grade").update(number % 5);
      out.output(KV.of(number % 5, number));
    }
  }

  static final class Pass extends DoFn<Long, Long> {
    private final long pauseMillis;

    Pass(long pauseMillis) {
      this.pauseMillis = pauseMillis;
    }

    @ProcessElement
    public void pass(@Element Long number, OutputReceiver<Long> out) throws InterruptedException {
      Thread.sleep(pauseMillis);
      out.output(number);
    }
  }

  /** Ten steps in a row. */
  static final class Line extends PTransform<PCollection<Long>, PCollection<Long>> {
    @Override
    public PCollection<Long> expand(PCollection<Long> input) {
      PCollection<Long> numbers = input;
      for (int i = 1; i <= 10; i++) {
        numbers = numbers.apply("Filter " + i, ParDo.of(new Pass(0)));
      }
      return numbers;
    }
  }

  /** Two steps that read the same input. */
  static final class Fork extends PTransform<PCollection<Long>, PCollection<Long>> {
    @Override
    public PCollection<Long> expand(PCollection<Long> input) {
      input.apply("Left", ParDo.of(new Pass(0)));
      return input.apply("Right", ParDo.of(new Pass(0)));
    }
  }

  private Refinery() {}

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    PCollection<Long> barrels =
        pipeline.apply("Pump", GenerateSequence.from(0).withRate(50, Duration.standardSeconds(1)));
    barrels
        .apply("Grade", ParDo.of(new Grade()))
        .apply("Each second", Window.into(FixedWindows.of(Duration.standardSeconds(1))))
        .apply(MARKUP, Count.perKey());
    for (int line = 1; line <= options.getLines(); line++) {
      barrels.apply("Line " + line, new Line());
    }
    if (options.getLines() > 0) {
      barrels.apply("Fork", new Fork()).apply("Drop all", Filter.lessThan(0L));
      Instant longAgo = Instant.parse("2020-02-20T12:00:00Z");
      pipeline
          .apply(
              "Flood",
              GenerateSequence.from(0)
                  .withRate(5000, Duration.standardSeconds(1))
                  .withTimestampFn(number -> longAgo.plus(Duration.millis(number))))
          .apply("Slow", ParDo.of(new Pass(4)));
    }
    pipeline.run();
  }
}
