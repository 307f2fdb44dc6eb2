package io.streamsbeam.examples;

import io.streamsbeam.sdk.io.Topic;
import java.io.Serializable;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Duration;
import org.joda.time.Instant;

/**
 * Publishes numbered greetings on a topic, and prints those that arrive there. One job does both,
 * or separate jobs take {@code --role=PUBLISH} and {@code --role=SUBSCRIBE}. It needs a running
 * instance, or {@code --topicBroker}.
 */
public final class StreamsPubSubSample {
  private StreamsPubSubSample() {}

  public enum Role {
    PUBLISH,
    SUBSCRIBE,
    BOTH
  }

  public interface Options extends PipelineOptions {
    @Description("What this job does: PUBLISH, SUBSCRIBE or BOTH.")
    @Default.Enum("BOTH")
    Role getRole();

    void setRole(Role role);

    @Description("The topic. With --role=SUBSCRIBE it may hold the wildcards + and #.")
    @Default.String("sample/greetings")
    String getTopic();

    void setTopic(String topic);

    @Description("The greetings to publish in a second.")
    @Default.Integer(2)
    int getRate();

    void setRate(int greetingsPerSecond);

    @Description("The greetings after which publishing stops; with 0 it never does.")
    @Default.Long(0)
    long getGreetings();

    void setGreetings(long greetings);
  }

  /** A topic carries no timestamps, so an element that needs one brings its own. */
  public record Greeting(String sender, long number, Instant sent) implements Serializable {}

  public static void main(String[] args) {
    PipelineOptionsFactory.register(Options.class);
    Options options = PipelineOptionsFactory.fromArgs(args).withValidation().as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    if (options.getRole() != Role.SUBSCRIBE) {
      publish(pipeline, options);
    }
    if (options.getRole() != Role.PUBLISH) {
      subscribe(pipeline, options);
    }
    pipeline.run().waitUntilFinish();
  }

  private static void publish(Pipeline pipeline, Options options) {
    String sender = options.getJobName();
    GenerateSequence numbers =
        GenerateSequence.from(1).withRate(options.getRate(), Duration.standardSeconds(1));
    pipeline
        .apply(
            "Count", options.getGreetings() > 0 ? numbers.to(options.getGreetings() + 1) : numbers)
        .apply(
            "Greet",
            MapElements.into(TypeDescriptor.of(Greeting.class))
                .via(number -> new Greeting(sender, number, Instant.now())))
        .apply("Publish", Topic.Publish.ofType(Greeting.class).to(options.getTopic()));
  }

  private static void subscribe(Pipeline pipeline, Options options) {
    pipeline
        .apply(
            "Subscribe",
            Topic.Subscribe.ofType(Greeting.class)
                .from(options.getTopic())
                .withTimestampFn(Greeting::sent))
        .apply("Print", ParDo.of(new Print()));
  }

  static final class Print extends DoFn<Greeting, Void> {
    @ProcessElement
    public void process(@Element Greeting greeting, @Timestamp Instant sent) {
      System.out.println(sent + " greeting " + greeting.number() + " from " + greeting.sender());
    }
  }
}
