package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** An operator that has no input, and brings its own watermark as its hold. */
abstract class SourceOperator extends Operator {
  SourceOperator(Site site) {
    super(site);
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, out -> write(barrier, out));
  }

  @Override
  protected final void restore(Restoration from) throws Exception {
    load(from, this::read);
  }

  abstract void write(Barrier barrier, Encoder out) throws IOException;

  abstract void read(Decoder in) throws IOException;

  /** Clears an interrupt flag that user code has left set, which would close a reader's file. */
  final void emit(@Nullable Object value, Instant timestamp) {
    output.emit(value, Envelope.GLOBAL.at(timestamp));
    Thread.interrupted();
  }

  @Override
  protected final void process(@Nullable Object value, Envelope envelope) {
    throw new IllegalStateException("A source has no input");
  }
}
