package io.streamsbeam.engine.internal.flow;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.spill.WaitingElements;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Makes bounded input wait until all of it is there, then passes it on within one flush. */
public final class WholeInputGate extends Gate {
  private WaitingElements.@Nullable Line line;

  public WholeInputGate(Site site, Flow input) {
    super(site, input, false);
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws IOException {
    takeBack(value, envelope);
  }

  @Override
  protected void finishBundle() throws IOException {
    WaitingElements.Line whole = line;
    if (whole != null && inputWatermark() == EventTime.END) {
      line = null;
      whole.release(output::emit, () -> true);
      channel.requestFlush();
    }
  }

  @Override
  void takeBack(@Nullable Object value, Envelope envelope) throws IOException {
    if (line == null) {
      line = waiting.newLine();
    }
    line.add(value, envelope);
  }
}
