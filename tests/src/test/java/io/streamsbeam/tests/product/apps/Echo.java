package io.streamsbeam.tests.product.apps;

import java.util.List;
import java.util.stream.Stream;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.PipelineResult;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;

/** Prints its arguments and writes a line. {@code --then} says what main does after run(). */
public final class Echo {
  private Echo() {}

  public enum Then {
    WAIT,
    RETURN,
    EXIT,
    POLL,
    CANCEL,
    THROW
  }

  public interface Options extends PipelineOptions {
    @Default.String("hello")
    String getText();

    void setText(String text);

    @Default.Enum("WAIT")
    Then getThen();

    void setThen(Then then);

    /** Spelt like a switch of the tool. */
    int getWait();

    void setWait(int seconds);

    boolean getEndless();

    void setEndless(boolean endless);
  }

  public static void main(String[] args) throws Exception {
    System.out.println("arguments " + List.of(args));
    PipelineOptionsFactory.register(Options.class);
    String[] named = Stream.of(args).filter(a -> a.startsWith("--")).toArray(String[]::new);
    Options options = PipelineOptionsFactory.fromArgs(named).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply(Create.of(options.getText()))
        .apply("Check", ParDo.of(new Check()))
        .apply(TextIO.write().to("out").withoutSharding());
    if (options.getEndless()) {
      pipeline.apply(GenerateSequence.from(0).withRate(1, org.joda.time.Duration.millis(100)));
    }
    PipelineResult result = pipeline.run();
    System.out.println("submitted");
    switch (options.getThen()) {
      case WAIT -> result.waitUntilFinish();
      case RETURN -> {}
      case EXIT -> System.exit(0);
      case POLL -> {
        while (true) {
          result.metrics().allMetrics();
          Thread.sleep(50);
        }
      }
      case CANCEL -> result.cancel();
      case THROW -> throw new IllegalStateException("main gave up");
    }
  }

  static final class Check extends DoFn<String, String> {
    @ProcessElement
    public void process(@Element String text, OutputReceiver<String> out) throws Exception {
      switch (text) {
        case "throw" -> throw new IllegalArgumentException("cannot take " + text);
        case "library" -> out.output(Library.greeting());
        default -> out.output(text);
      }
    }
  }
}
