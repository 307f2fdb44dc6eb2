package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.side.SideInput;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.util.Map;
import java.util.ServiceLoader;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.jspecify.annotations.Nullable;

/**
 * The steps of one job that run in an SDK harness. The module {@code portable} has the
 * implementation, and only jobs with such steps carry it.
 */
public interface ForeignSteps {
  /** Found with {@link ServiceLoader}. */
  interface Provider {
    ForeignSteps of(RunnerApi.Pipeline pipeline);
  }

  /** Null if the pipeline has none. Nothing is started yet. */
  static @Nullable ForeignSteps of(RunnerApi.Pipeline pipeline) {
    if (!Planner.needsHarness(pipeline)) {
      return null;
    }
    return ServiceLoader.load(Provider.class)
        .findFirst()
        .orElseThrow(
            () ->
                StreamsException.input(
                    "The job has steps of another language, but not the jar that runs them. Submit it with streams-beam."))
        .of(pipeline);
  }

  /** Refuses a job whose harnesses cannot run on this machine. */
  void check(PipelineOptions options);

  /** The pipeline's parts, with what only the other language understands replaced by stand-ins. */
  Components components();

  /** The stand-in for a windowing strategy's function; null if Java has the function itself. */
  @Nullable WindowFn<?, ?> windowFn(String strategyId);

  /** Called before any operator is made. */
  void lay(Plan plan, Graph graph, JobServices job);

  boolean runs(Node node);

  Operator create(Node node, Site site, Map<String, SideInput> sideInputs) throws IOException;

  /** How a step in a harness finds the window of its side input. For one operator. */
  WindowMappingFn<?> windowMapping(Step step, String tag) throws IOException;

  /** Ends the harnesses. Called once the job has stopped. */
  void close();
}
