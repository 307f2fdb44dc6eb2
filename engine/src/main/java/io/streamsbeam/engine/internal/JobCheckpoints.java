package io.streamsbeam.engine.internal;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointFolder;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.metrics.MetricsCodec;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Coordinator;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.wiring.Graph;
import io.streamsbeam.engine.internal.wiring.SourceSplits;
import io.streamsbeam.engine.internal.wiring.Wiring;
import io.streamsbeam.plan.internal.Conditions;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A job's checkpoints, and the section of each that belongs to no channel: widths, metrics, and
 * whether it drains.
 */
final class JobCheckpoints implements Coordinator.Checkpoints {
  private static final Logger LOG = LoggerFactory.getLogger(JobCheckpoints.class);
  private static final String JOB_SECTION = "job";

  private final CheckpointFolder folder;
  private final JobServices job;
  private final Map<String, Integer> widths = new LinkedHashMap<>();

  JobCheckpoints(Path folder, JobServices job) {
    this.folder = new CheckpointFolder(folder);
    this.job = job;
  }

  /** A name for this run, which a resume keeps. */
  String runName() throws IOException {
    String fresh = UUID.randomUUID().toString();
    return job.takesCheckpoints() ? folder.runName(fresh) : fresh;
  }

  /** Builds the job's channels: as its latest checkpoint left them, or else new. */
  List<Channel> openChannels(JobGraph jobGraph, Consumer<Plan> planned) throws IOException {
    Graph graph = new Graph(jobGraph.pipeline());
    try (Checkpoint checkpoint = job.takesCheckpoints() ? folder.openLatest() : null) {
      SourceSplits splits = new SourceSplits(graph, job);
      if (checkpoint == null) {
        jobGraph.plan().steps().forEach(step -> widths.put(step.id(), splits.usableWidth(step)));
      } else {
        restoreJob(checkpoint.section(JOB_SECTION), jobGraph.plan());
      }
      Plan plan =
          Planner.atWidths(
              jobGraph,
              step -> requireNonNull(widths.get(step.id())),
              new Conditions(job.takesCheckpoints(), job.tuning().fastPaths()));
      planned.accept(plan);
      List<Channel> channels = Wiring.channels(plan, graph, splits, job);
      if (checkpoint != null) {
        Coordinator.restore(channels, checkpoint);
      }
      return channels;
    }
  }

  @Override
  public long intervalMillis() {
    return job.settings().checkpointMillis();
  }

  @Override
  public CheckpointWriter begin() throws IOException {
    return folder.begin();
  }

  @Override
  public void saveJob(CheckpointWriter checkpoint) throws IOException {
    Encoder out = checkpoint.section(JOB_SECTION);
    out.writeLong(widths.size());
    for (Map.Entry<String, Integer> width : widths.entrySet()) {
      out.writeString(width.getKey());
      out.writeLong(width.getValue());
    }
    out.writeString(MetricsCodec.write(job.metrics().lasting()));
    out.writeBoolean(job.control().isDraining());
    out.drain();
  }

  @Override
  public void publish(CheckpointWriter checkpoint) throws IOException {
    folder.publish(checkpoint);
  }

  private void restoreJob(Decoder in, Plan plan) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      widths.put(in.readString(), Math.toIntExact(in.readLong()));
    }
    if (!widths.keySet().equals(plan.steps().stream().map(Step::id).collect(Collectors.toSet()))) {
      throw StreamsException.input(
          "The checkpoint is of a pipeline with other steps. Changed code cannot resume a"
              + " checkpoint: submit it as a new job.");
    }
    job.metrics().restore(MetricsCodec.read(in.readString()));
    // Watermarks may stand at the end already, so whatever was read now would be dropped as late.
    if (in.hasMore() && in.readBoolean()) {
      LOG.info("The job was being drained, and finishes that now");
      job.control().drain();
    }
  }
}
