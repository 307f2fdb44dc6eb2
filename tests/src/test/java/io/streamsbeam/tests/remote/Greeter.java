package io.streamsbeam.tests.remote;

import io.streamsbeam.tests.kit.AppJar;
import io.streamsbeam.tests.kit.Product;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.metrics.MetricNameFilter;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.metrics.MetricsFilter;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.joda.time.Duration;

/** Greets each name in a staged file. The greeting is a parameter, and "boom" fails the job. */
public final class Greeter {
  static final String STAGING = "--filesToStage={\"names.txt\":\"in/names.txt\"}";

  public interface Options extends PipelineOptions {
    ValueProvider<String> getGreeting();

    void setGreeting(ValueProvider<String> greeting);

    ValueProvider<String> getEnding();

    void setEnding(ValueProvider<String> ending);

    boolean getEndless();

    void setEndless(boolean endless);
  }

  static final class Greet extends DoFn<String, String> {
    private final ValueProvider<String> greeting;
    private final ValueProvider<String> ending;

    Greet(Options options) {
      this.greeting = options.getGreeting();
      this.ending = options.getEnding();
    }

    @ProcessElement
    public void greet(@Element String name) {
      if (greeting.get().equals("boom")) {
        throw new IllegalStateException("nobody greets like that");
      }
      System.out.println(greeting.get() + " " + name + " (" + ending.get() + ")");
      Metrics.counter("greeter", "greeted").inc();
      Metrics.distribution("greeter", "letters").update(name.length());
    }
  }

  private Greeter() {}

  /** Writes the file of names and the application's jar. */
  static Path install(Product product) throws IOException {
    Files.writeString(product.path("names.txt"), "Ada\nGrace\n");
    return AppJar.of(Greeter.class).writeTo(product.path("greeter.jar"));
  }

  public static void main(String[] arguments) {
    Options options = PipelineOptionsFactory.fromArgs(arguments).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(TextIO.read().from("streams://in/names.txt"))
        .apply("Greet", ParDo.of(new Greet(options)));
    if (options.getEndless()) {
      pipeline.apply(GenerateSequence.from(0).withRate(1, Duration.standardSeconds(1)));
    }
    PipelineResult result = pipeline.run();
    System.out.println("state " + result.waitUntilFinish());
    MetricsFilter filter =
        MetricsFilter.builder().addNameFilter(MetricNameFilter.inNamespace("greeter")).build();
    result
        .metrics()
        .queryMetrics(filter)
        .getCounters()
        .forEach(counter -> System.out.println("greeted " + counter.getAttempted()));
  }
}
