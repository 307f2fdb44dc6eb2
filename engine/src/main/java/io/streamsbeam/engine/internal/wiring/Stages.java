package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.engine.internal.run.Outbox;
import io.streamsbeam.engine.internal.run.Route;
import io.streamsbeam.translator.internal.graph.Step;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Makes stages, and the queues that lead to them. */
final class Stages {
  /**
   * How to read what crosses a queue.
   *
   * @param keyOf finds the identity of the key, where elements are partitioned by it
   * @param sizes makes a guesser of sizes for one sender
   */
  record Cargo(
      Flow flow,
      Supplier<Function<@Nullable Object, Object>> keyOf,
      Supplier<ToLongFunction<@Nullable Object>> sizes) {

    static Cargo of(Flow flow) {
      return new Cargo(
          flow,
          () -> {
            Keys keys = flow.keys();
            return pair -> keys.identity(Keys.keyOf(pair));
          },
          () -> new SizeSampler(flow.coder())::estimate);
    }
  }

  private final JobRuntime job;
  private final List<Channel> all = new ArrayList<>();

  Stages(JobRuntime job) {
    this.job = job;
  }

  List<Channel> allChannels() {
    return all;
  }

  Strand newStage(String name, int width) {
    List<Channel> stage = Channel.newStage(job, name, width);
    all.addAll(stage);
    return Strand.startOf(stage);
  }

  /** Ends the senders' stage for this cargo, which continues at the start of the other. */
  void connect(String step, Strand from, Strand to, Step.Partitioning partitioning, Cargo cargo)
      throws IOException {
    List<Channel> targets = to.channels();
    if (!cargo.flow().bounded()) {
      targets.forEach(Channel::markUnbounded);
    }
    from.add(
        step,
        "",
        site -> {
          boolean forward = partitioning == Step.Partitioning.FORWARD;
          return new Outbox(
              site,
              new Route(
                  forward ? List.of(targets.get(site.channel().index())) : targets,
                  partitioning == Step.Partitioning.BY_KEY ? byKey(cargo, targets.size()) : null,
                  cargo.sizes().get(),
                  cargo.flow().bounded()));
        });
  }

  private static ToIntFunction<@Nullable Object> byKey(Cargo cargo, int width) {
    Function<@Nullable Object, Object> keyOf = cargo.keyOf().get();
    return value -> Keys.channel(keyOf.apply(value), width);
  }
}
