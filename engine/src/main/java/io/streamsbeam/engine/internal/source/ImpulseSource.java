package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;

/** Impulse: one empty element. */
public final class ImpulseSource extends SourceOperator {
  private boolean done;

  public ImpulseSource(Site site) {
    super(site);
  }

  @Override
  protected long work() {
    if (done) {
      return IDLE;
    }
    done = true;
    output.emit(new byte[0], Envelope.GLOBAL);
    channel.requestFlush();
    return BUSY;
  }

  @Override
  protected long hold() {
    return done ? EventTime.END : EventTime.START;
  }

  @Override
  void write(Barrier barrier, Encoder out) throws IOException {
    out.writeBoolean(done);
  }

  @Override
  void read(Decoder in) throws IOException {
    done = in.readBoolean();
  }
}
