package io.streamsbeam.plan.internal;

import io.streamsbeam.plan.internal.steps.Expansion;
import io.streamsbeam.plan.internal.steps.FileSinks;
import io.streamsbeam.plan.internal.steps.Fusion;
import io.streamsbeam.plan.internal.steps.StableInput;
import io.streamsbeam.plan.internal.steps.StepFinder;
import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import java.util.function.ToIntFunction;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * Decides, from Beam's pipeline proto alone, all that the engine runs: steps, widths, fusion,
 * exchanges, gates and side-input stages.
 */
public final class Planner {
  /** Annotates a reshuffle whose keys mean nothing, so that any channel may take an element. */
  public static final String RANDOM_KEY = "streamsbeam:annotation:random_key:v1";

  /**
   * Annotates a reshuffle whose later steps rely on getting the same elements in a second attempt.
   */
  public static final String STABLE_OUTPUT = "streamsbeam:annotation:stable_output:v1";

  /** Annotates a transform whose code runs in an SDK harness. */
  public static final String IN_HARNESS = "streamsbeam:annotation:in_harness:v1";

  private Planner() {}

  public static boolean needsHarness(RunnerApi.Pipeline pipeline) {
    for (RunnerApi.PTransform transform : pipeline.getComponents().getTransformsMap().values()) {
      if (transform.containsAnnotations(IN_HARNESS)) {
        return true;
      }
    }
    return false;
  }

  public static JobGraph plan(
      RunnerApi.Pipeline pipeline, ParallelWidths widths, Conditions conditions) {
    return new JobGraph(
        pipeline,
        layOut(pipeline, new StepFinder(pipeline, widths).steps(), Step::width, conditions));
  }

  /**
   * The plan of a job that is about to start. Only then are the machine's cores and the splits of
   * each source known.
   *
   * @param widths the most channels that each step can use
   */
  public static Plan atWidths(JobGraph graph, ToIntFunction<Step> widths, Conditions conditions) {
    if (!conditions.checkpointed()) {
      StableInput.warnOfStreams(graph.plan().steps(), graph.pipeline().getComponents());
    }
    return layOut(graph.pipeline(), graph.plan().steps(), widths, conditions);
  }

  public static StreamsException unsupported(String name, String reason) {
    return StreamsException.input(
        "Cannot run the transform '%s': %s. Replace it with one built from Beam's Java transforms."
            .formatted(name, reason));
  }

  private static Plan layOut(
      RunnerApi.Pipeline pipeline,
      List<Step> steps,
      ToIntFunction<Step> widths,
      Conditions conditions) {
    RunnerApi.Components components = pipeline.getComponents();
    FileSinks sinks = FileSinks.in(components);
    List<Step> fused =
        Fusion.fuse(
            steps, step -> sinks.needsOneBundle(step) ? 1 : widths.applyAsInt(step), components);
    return new Expansion(components, sinks, conditions).expand(fused);
  }
}
