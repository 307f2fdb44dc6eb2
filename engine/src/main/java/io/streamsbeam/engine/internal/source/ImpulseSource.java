package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;

/** Impulse: one empty element. */
public final class ImpulseSource extends SourceOperator {
  private boolean done;

  public ImpulseSource(Site site) {
    super(site);
  }

  @Override
  public boolean work() {
    if (done) {
      return false;
    }
    done = true;
    output.emit(new byte[0], Envelope.GLOBAL);
    channel.requestCommit();
    return true;
  }

  @Override
  protected long hold() {
    return done ? EventTime.END : EventTime.START;
  }

  @Override
  public void save(Encoder out) throws IOException {
    out.writeBoolean(done);
  }

  @Override
  public void restore(Decoder in) throws IOException {
    done = in.readBoolean();
  }
}
