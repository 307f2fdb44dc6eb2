package io.streamsbeam.tests.promises;

import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Sets a timer of each kind for each key: at event time 1000, and after a delay. */
@SuppressWarnings("unused") // Beam reads timer declarations by reflection.
final class Alarms extends DoFn<KV<Long, Long>, String> {
  private final Duration delay;

  @TimerId("event")
  private final TimerSpec eventSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

  @TimerId("clock")
  private final TimerSpec clockSpec = TimerSpecs.timer(TimeDomain.PROCESSING_TIME);

  Alarms(Duration delay) {
    this.delay = delay;
  }

  @ProcessElement
  public void process(@TimerId("event") Timer event, @TimerId("clock") Timer clock) {
    event.set(new Instant(1000));
    clock.offset(delay).setRelative();
  }

  @OnTimer("event")
  public void onEvent(@Key Long key, OutputReceiver<String> out) {
    out.output("event " + key);
  }

  @OnTimer("clock")
  public void onClock(@Key Long key, OutputReceiver<String> out) {
    out.output("clock " + key);
  }
}
