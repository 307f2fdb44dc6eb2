package io.streamsbeam.translator.internal.graph.kafka;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.ListCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.coders.VarIntCoder;
import org.apache.beam.sdk.io.kafka.KafkaIO.WriteRecords;
import org.apache.beam.sdk.runners.AppliedPTransform;
import org.apache.beam.sdk.runners.PTransformOverride;
import org.apache.beam.sdk.runners.PTransformOverrideFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.util.construction.PTransformReplacements;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PDone;
import org.apache.beam.sdk.values.TimestampedValue;
import org.apache.beam.sdk.values.TimestampedValue.TimestampedValueCoder;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.joda.time.Instant;

/**
 * Deals records out to shards in batches, numbers each shard's batches, and writes them once a
 * checkpoint holds them with their numbers. Kafka stores the last number in the same transaction,
 * so a resumed job knows which batches to skip.
 */
public final class ExactlyOnceWrite<K, V>
    extends PTransform<PCollection<ProducerRecord<K, V>>, PDone> {
  private static final long serialVersionUID = 1L;
  private static final int BATCH_RECORDS = 100;

  private final WriteRecords<K, V> spec;

  private ExactlyOnceWrite(WriteRecords<K, V> spec) {
    this.spec = spec;
  }

  public static void replaceIn(Pipeline pipeline) {
    pipeline.replaceAll(
        List.of(
            PTransformOverride.of(
                applied ->
                    applied.getTransform() instanceof WriteRecords<?, ?> write && write.isEOS(),
                new Factory<>())));
  }

  @Override
  public PDone expand(PCollection<ProducerRecord<K, V>> records) {
    Coder<List<TimestampedValue<ProducerRecord<K, V>>>> batch =
        ListCoder.of(TimestampedValueCoder.of(records.getCoder()));
    var marked = KvCoder.of(StringUtf8Coder.of(), batch);
    records
        .apply("Window", Window.into(new GlobalWindows()))
        .apply("Batch", ParDo.of(new Deal<>(spec)))
        .setCoder(KvCoder.of(VarIntCoder.of(), batch))
        .apply("Number", ParDo.of(new Numbering<>()))
        .setCoder(KvCoder.of(VarIntCoder.of(), marked))
        .apply("Write", ParDo.of(new WriteBatches<>(spec, marked)));
    return PDone.in(records.getPipeline());
  }

  private static final class Deal<K, V>
      extends DoFn<
          ProducerRecord<K, V>, KV<Integer, List<TimestampedValue<ProducerRecord<K, V>>>>> {
    private static final long serialVersionUID = 1L;

    private final WriteRecords<K, V> spec;
    private transient List<TimestampedValue<ProducerRecord<K, V>>> batch = new ArrayList<>();
    private transient int shards;
    private transient int shard;

    Deal(WriteRecords<K, V> spec) {
      this.spec = spec;
    }

    @StartBundle
    public void start() {
      batch = new ArrayList<>();
    }

    @ProcessElement
    public void process(ProcessContext context) {
      batch.add(TimestampedValue.of(context.element(), context.timestamp()));
      if (batch.size() == BATCH_RECORDS) {
        context.output(take());
      }
    }

    @FinishBundle
    public void finish(FinishBundleContext context) {
      if (!batch.isEmpty()) {
        Instant latest = batch.get(batch.size() - 1).getTimestamp();
        context.output(take(), latest, GlobalWindow.INSTANCE);
      }
    }

    private KV<Integer, List<TimestampedValue<ProducerRecord<K, V>>>> take() {
      if (shards == 0) {
        shards = ShardWriter.usableShards(spec);
        shard = ThreadLocalRandom.current().nextInt(shards);
      }
      shard = (shard + 1) % shards;
      var taken = KV.of(shard, batch);
      batch = new ArrayList<>();
      return taken;
    }
  }

  private static final class Numbering<T> extends DoFn<KV<Integer, T>, KV<Integer, KV<String, T>>> {
    private static final long serialVersionUID = 1L;

    /** The {@link BatchMark} of the shard's latest batch. */
    @SuppressWarnings("unused") // Beam reads it by reflection.
    @StateId("last")
    private final StateSpec<ValueState<String>> lastSpec = StateSpecs.value(StringUtf8Coder.of());

    @ProcessElement
    public void process(ProcessContext context, @StateId("last") ValueState<String> last) {
      String before = last.read();
      String mark =
          (before == null ? BatchMark.first() : BatchMark.parse(before).orElseThrow().next())
              .toString();
      last.write(mark);
      context.output(KV.of(context.element().getKey(), KV.of(mark, context.element().getValue())));
    }
  }

  private static final class Factory<K, V>
      implements PTransformOverrideFactory<
          PCollection<ProducerRecord<K, V>>, PDone, WriteRecords<K, V>> {
    @Override
    public PTransformReplacement<PCollection<ProducerRecord<K, V>>, PDone> getReplacementTransform(
        AppliedPTransform<PCollection<ProducerRecord<K, V>>, PDone, WriteRecords<K, V>> applied) {
      return PTransformReplacement.of(
          PTransformReplacements.getSingletonMainInput(applied),
          new ExactlyOnceWrite<>(applied.getTransform()));
    }

    @Override
    public Map<PCollection<?>, ReplacementOutput> mapOutputs(
        Map<TupleTag<?>, PCollection<?>> outputs, PDone replacement) {
      return Map.of();
    }
  }
}
