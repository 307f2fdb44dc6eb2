package io.streamsbeam.tests.benchmark.loads;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.nexmark.NexmarkConfiguration;
import org.apache.beam.sdk.nexmark.NexmarkUtils;
import org.apache.beam.sdk.nexmark.model.Event;
import org.apache.beam.sdk.nexmark.queries.Query0;
import org.apache.beam.sdk.nexmark.queries.Query11;
import org.apache.beam.sdk.nexmark.queries.Query2;
import org.apache.beam.sdk.nexmark.queries.Query3;
import org.apache.beam.sdk.nexmark.queries.Query5;
import org.apache.beam.sdk.nexmark.queries.Query7;
import org.apache.beam.sdk.nexmark.queries.Query8;
import org.apache.beam.sdk.values.PCollection;

/** Beam's Nexmark queries on its unbounded event source, in Nexmark's default configuration. */
final class NexmarkLoads {
  private NexmarkLoads() {}

  static void query(Pipeline pipeline, Load load, long size) {
    NexmarkConfiguration configuration = new NexmarkConfiguration();
    configuration.numEvents = size;
    NexmarkUtils.setupPipeline(configuration.coderStrategy, pipeline);
    PCollection<Event> events = pipeline.apply(NexmarkUtils.streamEventsSource(configuration));
    switch (load) {
      case NEXMARK_0 -> fingerprint(events.apply(new Query0()));
      case NEXMARK_2 -> fingerprint(events.apply(new Query2(configuration)));
      case NEXMARK_3 -> fingerprint(events.apply(new Query3(configuration)));
      case NEXMARK_5 -> fingerprint(events.apply(new Query5(configuration)));
      case NEXMARK_7 -> fingerprint(events.apply(new Query7(configuration)));
      case NEXMARK_8 -> fingerprint(events.apply(new Query8(configuration)));
      case NEXMARK_11 -> fingerprint(events.apply(new Query11(configuration)));
      default -> throw new IllegalArgumentException(load + " is not a Nexmark query");
    }
  }

  private static <T> void fingerprint(PCollection<T> results) {
    results.apply(Fingerprint.of(result -> Data.hash(0, result.hashCode())));
  }
}
