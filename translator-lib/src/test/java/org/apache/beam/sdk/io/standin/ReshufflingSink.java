package org.apache.beam.sdk.io.standin;

import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.transforms.Reshuffle;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;

/** Lies among Beam's connectors, and reshuffles as they do. */
public final class ReshufflingSink
    extends PTransform<PCollection<KV<String, Long>>, PCollection<KV<String, Long>>> {
  @Override
  public PCollection<KV<String, Long>> expand(PCollection<KV<String, Long>> input) {
    return input.apply("Spread", Reshuffle.viaRandomKey()).apply("Steady", Reshuffle.of());
  }
}
