package io.streamsbeam.engine.internal.wiring;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.group.Collecting;
import io.streamsbeam.engine.internal.group.Combining;
import io.streamsbeam.engine.internal.group.GroupingPath;
import io.streamsbeam.engine.internal.group.Precombine;
import io.streamsbeam.engine.internal.run.JobRuntime;
import java.io.IOException;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.state.StateContext;
import org.apache.beam.sdk.transforms.CombineWithContext;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.util.CombineFnUtil;
import org.apache.beam.sdk.util.SerializableUtils;
import org.apache.beam.sdk.values.PCollectionView;

/** Wires GroupByKey and Combine. */
record GroupWiring(Graph graph, JobRuntime job) {

  void groupByKey(StepChain chain) throws IOException {
    Flow input = chain.input();
    GroupingPath path = GroupingPath.of(input, job.tuning());
    chain
        .enter()
        .add("group", site -> path.newOperator(site, input, new Collecting(input.valueCoder())));
  }

  void combine(StepChain chain) throws IOException {
    RunnerApi.CombinePayload payload =
        RunnerApi.CombinePayload.parseFrom(graph.payload(chain.step()));
    Coder<Object> accumulators = graph.coder(payload.getAccumulatorCoderId());
    Flow input = chain.input();
    GroupingPath path = GroupingPath.of(input, job.tuning());
    if (path == GroupingPath.WINDOWS) {
      chain
          .beginAtProducer()
          .add("precombine", site -> new Precombine(site, input, combining(payload, accumulators)));
      chain.cross(
          new Stages.Cargo(
              input,
              () -> Precombine::keyOf,
              () -> {
                SizeSampler sizes = new SizeSampler(accumulators);
                return sent -> sizes.estimate(Precombine.accumulatorOf(sent));
              }));
    } else {
      chain.enter();
    }
    chain.add("group", site -> path.newOperator(site, input, combining(payload, accumulators)));
  }

  /** With a new copy of the function, as it may have fields that it changes. */
  private Combining combining(RunnerApi.CombinePayload payload, Coder<Object> accumulators) {
    Object fn =
        SerializableUtils.deserializeFromByteArray(
            payload.getCombineFn().getPayload().toByteArray(), "a CombineFn");
    if (fn instanceof CombineWithContext.CombineFnWithContext<?, ?, ?> withContext) {
      fn = CombineFnUtil.bindContext(withContext, new OptionsOnly(job.options()));
    }
    return new Combining(unchecked(fn), accumulators);
  }

  /** The context of a combiner that has no side inputs. */
  private record OptionsOnly(PipelineOptions options) implements StateContext<BoundedWindow> {
    @Override
    public PipelineOptions getPipelineOptions() {
      return options;
    }

    @Override
    public <T> T sideInput(PCollectionView<T> view) {
      throw new IllegalArgumentException(
          "calling sideInput() with unknown view; declare it with Combine's withSideInputs");
    }

    @Override
    public BoundedWindow window() {
      throw new UnsupportedOperationException("A combiner has no window");
    }
  }
}
