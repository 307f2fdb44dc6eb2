package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;

/** An operator with state that a checkpoint stores. */
public interface Checkpointed {
  /** Called after a commit, so no bundle is open. */
  void save(Encoder out) throws Exception;

  /** Takes back what one channel saved. Called before the operator is opened. */
  void restore(Decoder in) throws Exception;

  /**
   * Whether every channel's state is offered to {@link #restore}, which then keeps the keys that
   * its own channel owns. A key's hash, and so its channel, can differ in the next JVM.
   */
  default boolean isKeyed() {
    return false;
  }
}
