package io.streamsbeam.tests.flink;

import java.util.List;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.TypeDescriptors;

/** Counts the words of a staged file. Where it writes them is a parameter. */
public final class CountApp {
  public interface Options extends PipelineOptions {
    ValueProvider<String> getOutput();

    void setOutput(ValueProvider<String> prefix);
  }

  private CountApp() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply("Read", TextIO.read().from("streams://in/words.txt"))
        .apply("Split words", ParDo.of(new Split()))
        .apply(Count.perElement())
        .apply(MapElements.into(TypeDescriptors.strings()).via(Object::toString))
        .apply(TextIO.write().to(options.getOutput()).withoutSharding());
    pipeline.run().waitUntilFinish();
  }

  static final class Split extends DoFn<String, String> {
    @ProcessElement
    public void process(@Element String line, OutputReceiver<String> out) {
      if (line.equals("poison")) {
        throw new IllegalArgumentException("cannot split poison");
      }
      for (String word : List.of(line.split(" ", -1))) {
        Metrics.counter("count.app", "all words").inc();
        Metrics.distribution("count.app", "word.length").update(word.length());
        out.output(word);
      }
    }
  }
}
