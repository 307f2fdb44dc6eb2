package io.streamsbeam.tests.connectors;

import java.util.Map;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.kafka.KafkaIO;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.KV;
import org.apache.kafka.common.serialization.LongDeserializer;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * An application that reads amounts from a topic, and writes each key's total so far to another.
 */
public final class KafkaTotals {
  /** The application's options. */
  public interface Options extends PipelineOptions {
    String getBroker();

    void setBroker(String broker);

    /** Also the name of the consumer group. The totals go to this name plus {@code -totals}. */
    String getAmounts();

    void setAmounts(String topic);

    /** If given, the totals are written exactly once. */
    String getSinkGroup();

    void setSinkGroup(String group);
  }

  private KafkaTotals() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    Pipeline pipeline = Pipeline.create(options);
    var write =
        KafkaIO.<String, Long>write()
            .withBootstrapServers(options.getBroker())
            .withTopic(options.getAmounts() + "-totals")
            .withKeySerializer(StringSerializer.class)
            .withValueSerializer(LongSerializer.class);
    pipeline
        .apply(
            KafkaIO.<String, Long>read()
                .withBootstrapServers(options.getBroker())
                .withTopic(options.getAmounts())
                .withKeyDeserializer(StringDeserializer.class)
                .withValueDeserializer(LongDeserializer.class)
                .withConsumerConfigUpdates(
                    Map.of("group.id", options.getAmounts(), "auto.offset.reset", "earliest"))
                .commitOffsetsInFinalize()
                .withoutMetadata())
        .apply(ParDo.of(new Total()))
        .apply(options.getSinkGroup() == null ? write : write.withEOS(3, options.getSinkGroup()));
    pipeline.run().waitUntilFinish();
  }

  private static final class Total extends DoFn<KV<String, Long>, KV<String, Long>> {
    @SuppressWarnings("unused") // Beam reads it by reflection.
    @StateId("total")
    private final StateSpec<ValueState<Long>> totalSpec = StateSpecs.value();

    @ProcessElement
    public void process(
        @Element KV<String, Long> amount,
        @StateId("total") ValueState<Long> total,
        OutputReceiver<KV<String, Long>> out) {
      total.write(Objects.requireNonNullElse(total.read(), 0L) + amount.getValue());
      out.output(KV.of(amount.getKey(), total.read()));
    }
  }
}
