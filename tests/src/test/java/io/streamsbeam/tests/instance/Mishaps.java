package io.streamsbeam.tests.instance;

import java.io.File;
import java.util.concurrent.Semaphore;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.PCollection;
import org.joda.time.Duration;

/** An endless chain of steps. One of them fails whenever it finds a file, or else hangs. */
public final class Mishaps {
  public interface Options extends PipelineOptions {
    int getSteps();

    void setSteps(int steps);

    int getCulprit();

    void setCulprit(int step);

    /** A file that the culprit deletes before it fails. Without one, it hangs. */
    @Default.String("")
    String getTrigger();

    void setTrigger(String file);
  }

  static final class Link extends DoFn<Long, Long> {
    private final int number;

    Link(int number) {
      this.number = number;
    }

    @ProcessElement
    public void pass(@Element Long element, PipelineOptions all, OutputReceiver<Long> out) {
      Options options = all.as(Options.class);
      if (number == options.getCulprit()) {
        if (options.getTrigger().isEmpty()) {
          new Semaphore(0).acquireUninterruptibly();
        } else if (new File(options.getTrigger()).delete()) {
          throw new IllegalStateException("a leak " + Refinery.MARKUP);
        }
      }
      out.output(element);
    }
  }

  private Mishaps() {}

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    PCollection<Long> numbers =
        pipeline.apply("Tick", GenerateSequence.from(0).withRate(5, Duration.standardSeconds(1)));
    for (int step = 1; step <= options.getSteps(); step++) {
      numbers = numbers.apply("Step" + step, ParDo.of(new Link(step)));
    }
    pipeline.run();
  }
}
