package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Barriers;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import java.util.List;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.values.TimestampedValue;

/** TestStream: plays each event once the job has done all that the one before led to. */
public final class TestStreamSource extends SourceOperator {
  private final List<TestStream.Event<Object>> events;
  private final Barriers barriers;
  private int next;
  private long watermark = EventTime.START;
  private long ticket;

  public TestStreamSource(Site site, List<TestStream.Event<Object>> events) {
    super(site);
    this.events = events;
    this.barriers = job.control().barriers();
    job.control().useTestTime();
  }

  @Override
  protected void open() {
    ticket = barriers.requestQuiescence();
  }

  @Override
  protected long work() {
    if (watermark == EventTime.END || !barriers.isQuiescent(ticket)) {
      return IDLE;
    }
    if (next == events.size() || job.control().isDraining()) {
      watermark = EventTime.END;
    } else if (events.get(next) instanceof TestStream.ElementEvent<Object> event) {
      for (TimestampedValue<Object> element : event.getElements()) {
        output.emit(element.getValue(), Envelope.GLOBAL.at(element.getTimestamp()));
      }
      next++;
    } else {
      moveTime(events.get(next++));
    }
    channel.requestFlush();
    ticket = barriers.requestQuiescence();
    return BUSY;
  }

  @Override
  protected long hold() {
    return watermark;
  }

  @Override
  void write(Barrier barrier, Encoder out) throws IOException {
    out.writeLong(next);
  }

  @Override
  void read(Decoder in) throws IOException {
    next = Math.toIntExact(in.readLong());
    events.subList(0, next).forEach(this::moveTime);
  }

  private void moveTime(TestStream.Event<Object> event) {
    if (event instanceof TestStream.WatermarkEvent<Object> advance) {
      watermark = EventTime.clamp(advance.getWatermark());
    } else if (event instanceof TestStream.ProcessingTimeEvent<Object> advance) {
      job.control().advanceTestTime(advance.getProcessingTimeAdvance().getMillis());
    }
  }
}
