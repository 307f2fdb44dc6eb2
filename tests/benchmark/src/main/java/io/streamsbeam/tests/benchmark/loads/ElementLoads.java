package io.streamsbeam.tests.benchmark.loads;

import static org.apache.beam.sdk.values.TypeDescriptors.kvs;
import static org.apache.beam.sdk.values.TypeDescriptors.longs;
import static org.apache.beam.sdk.values.TypeDescriptors.strings;

import java.util.Map;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;

/** Bounded loads that work element by element, and end in one sum. */
final class ElementLoads {
  private ElementLoads() {}

  static void maps(Pipeline pipeline, long size, long steps) {
    PCollection<Long> numbers = pipeline.apply(GenerateSequence.from(0).to(size));
    for (long step = 0; step < steps; step++) {
      numbers = numbers.apply("Map" + step, MapElements.into(longs()).via(n -> Data.step(n)));
    }
    numbers.apply(Sum.longsGlobally()).apply(Fingerprint.ofNumbers());
  }

  static void stateful(Pipeline pipeline, long size) {
    pipeline
        .apply(GenerateSequence.from(0).to(size))
        .apply(WithKeys.of((Long n) -> Data.pick(n, Data.KEYS)).withKeyType(longs()))
        .apply(ParDo.of(new RunningCount()))
        .apply(Sum.longsGlobally())
        .apply(Fingerprint.ofNumbers());
  }

  static void sideInput(Pipeline pipeline, long entries) {
    PCollectionView<Map<Long, String>> names =
        pipeline
            .apply("Entries", GenerateSequence.from(0).to(entries))
            .apply(MapElements.into(kvs(longs(), strings())).via(n -> KV.of(n, "name " + n)))
            .apply(View.asMap());
    pipeline
        .apply("Requests", GenerateSequence.from(0).to(entries * Data.LOOKUPS_PER_ENTRY))
        .apply(ParDo.of(new LookUp(entries)).withSideInput("names", names))
        .apply(Sum.longsGlobally())
        .apply(Fingerprint.ofNumbers());
  }

  private static final class LookUp extends DoFn<Long, Long> {
    private final long entries;

    LookUp(long entries) {
      this.entries = entries;
    }

    @ProcessElement
    public void process(
        @Element Long n, @SideInput("names") Map<Long, String> names, OutputReceiver<Long> out) {
      out.output((long) Objects.hashCode(names.get(Data.pick(n, entries))));
    }
  }
}
