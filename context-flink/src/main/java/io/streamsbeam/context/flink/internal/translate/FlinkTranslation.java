package io.streamsbeam.context.flink.internal.translate;

import io.streamsbeam.sdk.StreamsException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.runners.flink.FlinkPipelineRunner;
import org.apache.beam.runners.flink.FlinkRunner;
import org.apache.beam.runners.fnexecution.provisioning.JobInfo;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.util.construction.PipelineOptionsTranslation;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.Plan;
import org.apache.flink.client.FlinkPipelineTranslationUtil;
import org.apache.flink.client.program.OptimizerPlanEnvironment;
import org.apache.flink.client.program.ProgramAbortException;
import org.apache.flink.client.program.StreamPlanEnvironment;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.JobVertex;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmanager.scheduler.SlotSharingGroup;
import org.apache.flink.streaming.api.graph.StreamGraph;

/**
 * Has one of Beam's two Flink runners translate a pipeline, and takes the job graph before it runs.
 * Left to themselves they block until the job ends, and tell nobody its id.
 */
public final class FlinkTranslation {
  private FlinkTranslation() {}

  public static JobGraph classic(Pipeline pipeline, FlinkSettings settings) {
    return capture(
        new JobID(), settings, () -> FlinkRunner.fromOptions(settings.options()).run(pipeline));
  }

  public static JobGraph portable(RunnerApi.Pipeline pipeline, FlinkSettings settings) {
    FlinkPipelineOptions options = settings.options();
    JobID id = new JobID();
    JobInfo job =
        JobInfo.create(
            id.toString(), options.getJobName(), "", PipelineOptionsTranslation.toProto(options));
    return capture(
        id, settings, () -> new FlinkPipelineRunner(options, null, List.of()).run(pipeline, job));
  }

  /** Synchronized, since Flink keeps the environment on offer in a static field. */
  private static synchronized JobGraph capture(
      JobID id, FlinkSettings settings, Callable<?> runner) {
    FlinkPipelineOptions options = settings.options();
    Configuration configuration = new Configuration(settings.configuration());
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    int parallelism = options.getParallelism();
    var streaming = new StreamPlanEnvironment(configuration, loader, parallelism);
    var batch = new OptimizerPlanEnvironment(configuration, loader, parallelism);
    streaming.setAsContext();
    batch.setAsContext();
    try {
      runner.call();
      throw new IllegalStateException("Beam's Flink runner did not hand over its job");
    } catch (ProgramAbortException translated) {
      // This is how the two environments end a program that tries to execute.
    } catch (StreamsException e) {
      throw e;
    } catch (Exception | NoClassDefFoundError e) {
      throw StreamsException.input("Beam's Flink runner cannot run this pipeline: " + e, e);
    } finally {
      batch.unsetAsContext();
      streaming.unsetAsContext();
    }
    org.apache.flink.api.dag.Pipeline program;
    if (streaming.getPipeline() instanceof StreamGraph graph) {
      SideInputCoders.repair(graph);
      StableInputBuffers.widen(graph);
      setParameters(graph.getExecutionConfig(), settings);
      program = graph;
    } else {
      Plan plan = (Plan) batch.getPipeline();
      plan.setJobName(options.getJobName());
      setParameters(plan.getExecutionConfig(), settings);
      program = plan;
    }
    JobGraph job =
        FlinkPipelineTranslationUtil.getJobGraph(
            loader, program, settings.configuration(), parallelism);
    job.getJobConfiguration().removeConfig(PipelineOptions.GLOBAL_JOB_PARAMETERS);
    job.setJobID(id);
    if (options.getSavepointPath() != null) {
      job.setSavepointRestoreSettings(
          SavepointRestoreSettings.forPath(
              options.getSavepointPath(), options.getAllowNonRestoredState()));
    }
    return job;
  }

  /** Beam lists every option for Flink's web pages and logs, secrets too. Only Flink's own stay. */
  private static void setParameters(ExecutionConfig config, FlinkSettings settings) {
    Set<String> flinks =
        Stream.of(FlinkPipelineOptions.class.getMethods())
            .filter(method -> method.getName().startsWith("set"))
            .map(setter -> StringUtils.uncapitalize(setter.getName().substring("set".length())))
            .collect(Collectors.toSet());
    Map<String, String> shown = new HashMap<>(config.getGlobalJobParameters().toMap());
    shown.keySet().retainAll(flinks);
    shown.putAll(settings.parameters());
    config.setGlobalJobParameters(Configuration.fromMap(shown));
  }

  /** The slots that the job takes at once. */
  public static int slotsNeeded(JobGraph job, FlinkPipelineOptions options) {
    if (!options.isStreaming() && options.getUseDataStreamForBatch()) {
      // Its tasks can take turns.
      return 1;
    }
    Map<SlotSharingGroup, Integer> widest = new HashMap<>();
    for (JobVertex vertex : job.getVertices()) {
      widest.merge(vertex.getSlotSharingGroup(), vertex.getParallelism(), Math::max);
    }
    return widest.values().stream().mapToInt(Integer::intValue).sum();
  }
}
