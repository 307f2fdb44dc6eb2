package io.streamsbeam.tests.bundle;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptors;

/** Prints each line of a staged file with its parameters. With --poll, it waits for a metric. */
public final class EchoApp {
  public interface Options extends PipelineOptions {
    ValueProvider<String> getTag();

    void setTag(ValueProvider<String> tag);

    @Default.Integer(2)
    ValueProvider<Integer> getCount();

    void setCount(ValueProvider<Integer> count);

    boolean isPoll();

    void setPoll(boolean poll);
  }

  private EchoApp() {}

  public static void main(String[] arguments) throws InterruptedException {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    ValueProvider<String> tag = options.getTag();
    ValueProvider<Integer> count = options.getCount();
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(TextIO.read().from("streams://in/*.txt"))
        .apply(
            MapElements.into(TypeDescriptors.strings())
                .via(
                    line -> {
                      System.out.println(line + " " + tag.get() + " " + count.get());
                      return line;
                    }));
    PipelineResult result = pipeline.run();
    while (options.isPoll() && !result.metrics().allMetrics().getCounters().iterator().hasNext()) {
      Thread.sleep(100);
    }
    result.waitUntilFinish();
  }
}
