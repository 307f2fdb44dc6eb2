package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The ends of the channels at which a step's next operator is put, one for each channel. */
final class Strand {
  /** Makes an operator for one channel. */
  interface Factory<T extends Operator> {
    T create(Site site) throws IOException;
  }

  private final List<Channel> channels;

  /** Empty while the channels have no operator yet. */
  private final List<Output> outputs;

  private Strand(List<Channel> channels, List<Output> outputs) {
    this.channels = channels;
    this.outputs = outputs;
  }

  static Strand startOf(List<Channel> stage) {
    return new Strand(stage, List.of());
  }

  static Strand behind(List<Output> outputs) {
    return new Strand(outputs.stream().map(Output::channel).toList(), outputs);
  }

  static Strand behindMain(List<? extends Operator> operators) {
    return behind(operators.stream().map(Operator::output).toList());
  }

  List<Channel> channels() {
    return channels;
  }

  List<Output> outputs() {
    return outputs;
  }

  /**
   * Puts an operator into every channel.
   *
   * @param id unique within the job, and the same in every run
   */
  <T extends Operator> List<T> add(String step, String id, Factory<T> factory) throws IOException {
    List<T> added = new ArrayList<>();
    for (int i = 0; i < channels.size(); i++) {
      T operator = factory.create(new Site(channels.get(i), step, id));
      added.add(
          outputs.isEmpty() ? channels.get(i).startWith(operator) : outputs.get(i).then(operator));
    }
    return added;
  }
}
