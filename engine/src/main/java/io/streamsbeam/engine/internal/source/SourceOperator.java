package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** An operator that has no input, and brings its own watermark as its hold. */
abstract class SourceOperator extends Operator {
  SourceOperator(Site site) {
    super(site);
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, this::write);
  }

  @Override
  protected final void restore(Checkpoint checkpoint) throws Exception {
    load(checkpoint, /* keyed= */ false, this::read);
  }

  abstract void write(Encoder out) throws IOException;

  abstract void read(Decoder in) throws IOException;

  @Override
  protected final void process(@Nullable Object value, Envelope envelope) {
    throw new IllegalStateException("A source has no input");
  }
}
