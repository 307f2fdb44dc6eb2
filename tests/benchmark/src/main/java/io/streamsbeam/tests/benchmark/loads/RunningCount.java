package io.streamsbeam.tests.benchmark.loads;

import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;

/** Gives each element's rank under its key, so that the results do not depend on the order. */
final class RunningCount extends DoFn<KV<Long, Long>, Long> {
  @SuppressWarnings("unused") // Beam reads it by reflection.
  @StateId("count")
  private final StateSpec<ValueState<Long>> countSpec = StateSpecs.value();

  @ProcessElement
  public void process(@StateId("count") ValueState<Long> count, OutputReceiver<Long> out) {
    Long before = count.read();
    long rank = before == null ? 1 : before + 1;
    count.write(rank);
    out.output(rank);
  }
}
