package io.streamsbeam.context.flink;

import io.streamsbeam.context.flink.internal.cluster.Cluster;
import io.streamsbeam.context.flink.internal.cluster.FlinkRest;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.util.List;
import org.apache.beam.runners.flink.FlinkPipelineOptions;
import org.apache.beam.sdk.options.PipelineOptions;

/** Runs jobs on the Flink cluster that {@code --flinkMaster} names, or else on an embedded one. */
public final class FlinkContext implements StreamsContext {
  public static final String NAME = "FLINK";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean runsHarnesses() {
    return true;
  }

  @Override
  public boolean hasBatchMode() {
    return true;
  }

  @Override
  public boolean startsFromSavepoints() {
    return true;
  }

  @Override
  public JobHandle submit(Submission submission) {
    return new FlinkSubmission(submission).submit();
  }

  @Override
  public List<JobHandle> jobs(PipelineOptions options) {
    return FlinkRest.of(options.as(FlinkPipelineOptions.class).getFlinkMaster())
        .map(rest -> new Cluster(rest).jobs())
        .orElse(List.of());
  }
}
