package io.streamsbeam.tests.jobs;

import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;

/** An application that counts ticks, and whose {@code main} and step misbehave on request. */
public final class Ticker {
  public interface Options extends PipelineOptions {
    /** Endless if absent. */
    Long getTicks();

    void setTicks(Long ticks);

    /** What main does once the job runs: wait, exit or return. */
    @Default.String("wait")
    String getThen();

    void setThen(String then);

    /** What the step does besides counting: nothing, exit or hoard. */
    @Default.String("nothing")
    String getStep();

    void setStep(String step);
  }

  private Ticker() {}

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    GenerateSequence ticks = GenerateSequence.from(0);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(
            options.getTicks() == null
                ? ticks.withRate(20, org.joda.time.Duration.standardSeconds(1))
                : ticks.to(options.getTicks()))
        .apply("Tick", ParDo.of(new Tick(options.getStep())));
    PipelineResult result = pipeline.run();
    System.out.println("main speaks");
    switch (options.getThen()) {
      case "exit" -> System.exit(0);
      case "wait" -> result.waitUntilFinish();
      default -> {}
    }
  }

  static final class Tick extends DoFn<Long, Void> {
    private final String misbehaviour;

    Tick(String misbehaviour) {
      this.misbehaviour = misbehaviour;
    }

    @ProcessElement
    public void process(@Element Long tick) throws InterruptedException {
      if (misbehaviour.equals("exit")) {
        System.exit(0);
      }
      List<byte[]> hoard = new ArrayList<>();
      while (misbehaviour.equals("hoard")) {
        hoard.add(new byte[1 << 20]);
        System.setProperty("hoard", Integer.toString(hoard.size()));
      }
      // Slow enough for main to end first.
      Thread.sleep(10);
      System.out.println("tick " + tick + " in " + System.getProperty("colour"));
      Metrics.counter("ticker", "ticks").inc();
    }
  }
}
