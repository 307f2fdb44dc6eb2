package io.streamsbeam.engine.internal.flow;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Puts a function of each value in its place. With the identity it is a Flatten or a Reshuffle. */
public final class Mapping extends Operator {
  private final UnaryOperator<@Nullable Object> function;

  public Mapping(Site site, UnaryOperator<@Nullable Object> function) {
    super(site);
    this.function = function;
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) {
    output.emit(function.apply(value), envelope);
  }
}
