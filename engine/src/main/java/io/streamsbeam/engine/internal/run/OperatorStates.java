package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.EventTime;

/** Moves operators' watermarks and state into a checkpoint and back. */
final class OperatorStates {
  private OperatorStates() {}

  static void save(Operator operator, CheckpointWriter checkpoint) throws Exception {
    if (operator instanceof Checkpointed state) {
      Encoder out = checkpoint.section(sectionName(operator, operator.channel.index()));
      out.writeLong(operator.inputWatermark());
      out.writeLong(operator.outputWatermark());
      state.save(out);
      out.drain();
    }
  }

  static void restore(Operator operator, Checkpoint checkpoint) throws Exception {
    if (!(operator instanceof Checkpointed state)) {
      return;
    }
    Channel channel = operator.channel;
    long input = EventTime.END;
    long output = EventTime.END;
    for (int index = 0; index < channel.width(); index++) {
      Decoder in = checkpoint.section(sectionName(operator, index));
      // Keys may move between channels, so all start from the lowest watermark of any.
      input = Math.min(input, in.readLong());
      output = Math.min(output, in.readLong());
      if (index == channel.index() || state.isKeyed()) {
        state.restore(in);
      }
    }
    operator.restoreWatermarks(input, output);
  }

  private static String sectionName(Operator operator, int channel) {
    return operator.site().id() + "#" + channel;
  }
}
