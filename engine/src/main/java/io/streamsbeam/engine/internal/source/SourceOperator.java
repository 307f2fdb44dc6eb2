package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Checkpointed;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.run.Worker;
import org.jspecify.annotations.Nullable;

/** An operator that has no input, and brings its own watermark as its hold. */
abstract class SourceOperator extends Operator implements Worker, Checkpointed {
  SourceOperator(Site site) {
    super(site);
  }

  @Override
  protected final void process(@Nullable Object value, Envelope envelope) {
    throw new IllegalStateException("A source has no input");
  }
}
