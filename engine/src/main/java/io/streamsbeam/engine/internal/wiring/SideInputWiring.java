package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.flow.Mapping;
import io.streamsbeam.engine.internal.group.Collecting;
import io.streamsbeam.engine.internal.group.GroupingPath;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.side.SideInput;
import io.streamsbeam.engine.internal.side.SideInputStore;
import io.streamsbeam.engine.internal.side.SideInputWriter;
import io.streamsbeam.translator.internal.graph.Step;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.VoidCoder;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.apache.beam.sdk.util.construction.PCollectionViewTranslation;
import org.apache.beam.sdk.values.KV;

/** Gives each collection that is read from the side a stage that gathers it into a store. */
final class SideInputWiring {
  private final Graph graph;
  private final Stages stages;
  private final JobRuntime job;
  private final Function<String, Strand> producers;
  private final Map<String, SideInputStore> stores = new HashMap<>();

  /**
   * Starts with no stores.
   *
   * @param producers finds where a collection, by its id, is written
   */
  SideInputWiring(Graph graph, Stages stages, JobRuntime job, Function<String, Strand> producers) {
    this.graph = graph;
    this.stages = stages;
    this.job = job;
    this.producers = producers;
  }

  /** The side inputs of a ParDo, by their tags. */
  Map<String, SideInput> of(Step step, RunnerApi.ParDoPayload payload) throws IOException {
    Map<String, SideInput> sideInputs = new HashMap<>();
    for (var entry : payload.getSideInputsMap().entrySet()) {
      String collection = graph.transform(step).getInputsOrThrow(entry.getKey());
      SideInputStore store = stores.get(collection);
      if (store == null) {
        store = gather(step.name(), collection);
        stores.put(collection, store);
      }
      WindowMappingFn<?> mapping =
          PCollectionViewTranslation.windowMappingFnFromProto(
              entry.getValue().getWindowMappingFn());
      sideInputs.put(entry.getKey(), new SideInput(store, mapping));
    }
    return sideInputs;
  }

  /** Groups the whole collection under one key, so that its own trigger decides its panes. */
  private SideInputStore gather(String step, String collection) throws IOException {
    Flow flow = graph.flow(collection);
    Flow keyed = flow.withCoder(KvCoder.of(VoidCoder.of(), flow.coder()));
    GroupingPath path = GroupingPath.of(keyed, job.tuning());
    SideInputStore store = new SideInputStore(flow);
    Strand stage = stages.newStage(step, 1);
    stages.connect(
        step,
        producers.apply(collection),
        stage,
        Step.Partitioning.BROADCAST,
        Stages.Cargo.of(flow));
    List<Mapping> keys =
        stage.add(step, "", site -> new Mapping(site, value -> KV.of(null, value)));
    List<Operator> groups =
        Strand.behindMain(keys)
            .add(
                step,
                "gather:" + collection,
                site -> path.newOperator(site, keyed, new Collecting(flow.coder())));
    Strand.behindMain(groups)
        .add(step, "view:" + collection, site -> new SideInputWriter(site, store));
    return store;
  }
}
