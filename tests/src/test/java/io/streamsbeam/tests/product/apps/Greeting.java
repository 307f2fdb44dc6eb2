package io.streamsbeam.tests.product.apps;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptors;

/** Needs its parameter. */
public final class Greeting {
  public interface Options extends PipelineOptions {
    ValueProvider<String> getGreeting();

    void setGreeting(ValueProvider<String> value);

    @Default.String("!")
    ValueProvider<String> getEnding();

    void setEnding(ValueProvider<String> value);
  }

  private Greeting() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    ValueProvider<String> greeting = options.getGreeting();
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(Create.of("world"))
        .apply(
            MapElements.into(TypeDescriptors.strings()).via(name -> greeting.get().concat(name)));
    pipeline.run().waitUntilFinish();
  }
}
