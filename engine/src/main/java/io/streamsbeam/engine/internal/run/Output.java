package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.Envelope;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One collection, as one channel writes it: a plain call to each operator that reads it. */
public final class Output {
  private final Operator owner;
  private Operator[] readers = new Operator[0];
  private @Nullable UnaryOperator<@Nullable Object> guard;
  private long submitted;

  Output(Operator owner) {
    this.owner = owner;
  }

  public void emit(@Nullable Object value, Envelope envelope) {
    Object checked = guard == null ? value : guard.apply(value);
    submitted++;
    for (Operator reader : readers) {
      reader.receive(checked, envelope);
    }
  }

  /** Passes every value through one more check, which may put a copy in its place. */
  public void guardWith(UnaryOperator<@Nullable Object> check) {
    UnaryOperator<@Nullable Object> earlier = guard;
    guard = earlier == null ? check : value -> check.apply(earlier.apply(value));
  }

  public long submitted() {
    return submitted;
  }

  public Channel channel() {
    return owner.channel;
  }

  /** Fuses an operator behind this output. */
  public <T extends Operator> T then(T reader) {
    readers = Arrays.copyOf(readers, readers.length + 1);
    readers[readers.length - 1] = reader;
    owner.channel.add(reader, owner);
    return reader;
  }
}
