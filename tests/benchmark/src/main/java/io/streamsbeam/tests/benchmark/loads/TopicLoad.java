package io.streamsbeam.tests.benchmark.loads;

import io.streamsbeam.sdk.io.Topic;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.SerializableFunction;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Instant;

/** Two jobs that talk through a topic. */
final class TopicLoad {
  private static final TypeDescriptor<KV<Long, String>> TYPE = new TypeDescriptor<>() {};
  private static final String TOPIC = "benchmark/readings";
  private static final long PROBE = -1;

  private TopicLoad() {}

  static void build(Pipeline pipeline, long size, boolean subscriber) {
    if (!subscriber) {
      pipeline
          .apply(GenerateSequence.from(0).to(size))
          .apply(MapElements.into(TYPE).via(n -> KV.of(n, Data.label(n))))
          .apply(Topic.Publish.ofType(TYPE).to(TOPIC));
      return;
    }
    // When its own probe has come back, the subscriber knows that it will miss nothing.
    pipeline.apply(Create.of(KV.of(PROBE, ""))).apply(Topic.Publish.ofType(TYPE).to(TOPIC));
    pipeline
        .apply(Topic.Subscribe.ofType(TYPE).from(TOPIC).withWatermarkFn(new EndAfter(size + 1)))
        .apply(ParDo.of(new ReportProbe()))
        .apply(Fingerprint.of(pair -> Data.hash(pair.getKey(), pair.getValue().hashCode())));
  }

  /** Ends the job by moving the watermark to the end of time. */
  private static final class EndAfter implements SerializableFunction<KV<Long, String>, Instant> {
    private long left;

    EndAfter(long elements) {
      this.left = elements;
    }

    @Override
    public Instant apply(KV<Long, String> element) {
      return --left > 0 ? BoundedWindow.TIMESTAMP_MIN_VALUE : BoundedWindow.TIMESTAMP_MAX_VALUE;
    }
  }

  private static final class ReportProbe extends DoFn<KV<Long, String>, KV<Long, String>> {
    @ProcessElement
    public void process(@Element KV<Long, String> element, OutputReceiver<KV<Long, String>> out) {
      if (element.getKey() == PROBE) {
        System.out.println(Data.SUBSCRIBED);
      } else {
        out.output(element);
      }
    }
  }
}
