package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.run.Output;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.util.WindowedValueMultiReceiver;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.WindowedValue;

/** The outputs of one DoFn in one channel. */
final class TaggedOutputs implements WindowedValueMultiReceiver {
  private final TupleTag<Object> mainTag;
  private final Map<String, Output> outputs = new HashMap<>();
  private final Map<TupleTag<?>, Coder<?>> coders = new HashMap<>();

  TaggedOutputs(ParDoSpec spec, TupleTag<Object> mainTag, Output main, Supplier<Output> others) {
    this.mainTag = mainTag;
    spec.outputs()
        .forEach(
            (tag, flow) -> {
              outputs.put(tag, tag.equals(mainTag.getId()) ? main : others.get());
              coders.put(new TupleTag<>(tag), flow.coder());
            });
  }

  TupleTag<Object> mainTag() {
    return mainTag;
  }

  Map<TupleTag<?>, Coder<?>> coders() {
    return coders;
  }

  long submitted() {
    return outputs.values().stream().mapToLong(Output::submitted).sum();
  }

  Output get(TupleTag<?> tag) {
    Output output = outputs.get(requireNonNull(tag, "The output's tag is null").getId());
    if (output == null) {
      throw new IllegalArgumentException(
          "Unknown output tag " + tag + "; declare it with ParDo's withOutputTags");
    }
    return output;
  }

  @Override
  public <T> void output(TupleTag<T> tag, WindowedValue<T> element) {
    get(tag).emit(element.getValue(), Envelope.of(element));
  }
}
