package io.streamsbeam.engine.internal;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointFolder;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.JobSection;
import io.streamsbeam.engine.internal.checkpoint.SharedFile;
import io.streamsbeam.engine.internal.checkpoint.StoredGraph;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Checkpointer;
import io.streamsbeam.engine.internal.run.Coordinator;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.update.StateMatch;
import io.streamsbeam.engine.internal.wiring.ForeignSteps;
import io.streamsbeam.engine.internal.wiring.Graph;
import io.streamsbeam.engine.internal.wiring.SourceSplits;
import io.streamsbeam.engine.internal.wiring.Wiring;
import io.streamsbeam.plan.internal.Conditions;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.SinkFolders;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A job's checkpoints: starts the job from one, and stores further ones. */
final class JobCheckpoints implements Checkpointer.Store {
  private static final Logger LOG = LoggerFactory.getLogger(JobCheckpoints.class);

  private final CheckpointFolder folder;
  private final @Nullable SavedState origin;
  private final JobServices job;
  private final SharedFile storedGraph;

  // The thread that builds the channels sets these, before the coordinator uses them.
  private final Map<String, Integer> widths = new LinkedHashMap<>();
  private final Set<String> sinkFolders = new LinkedHashSet<>();
  private volatile @Nullable ForeignSteps foreign;
  private boolean gated;
  private boolean inherits;
  private String run = UUID.randomUUID().toString();

  /** When the checkpoint under way began, on the ticker. The coordinator's own. */
  private long begun;

  JobCheckpoints(JobStorage storage, JobGraph graph, JobServices job) {
    this.folder = new CheckpointFolder(storage.checkpoints());
    this.origin = storage.origin();
    this.job = job;
    this.storedGraph = StoredGraph.of(graph);
  }

  /** The temporary folders that the job must remove when it is done. */
  Set<String> sinkFolders() {
    return sinkFolders;
  }

  void closeHarnesses() {
    Optional.ofNullable(foreign).ifPresent(ForeignSteps::close);
  }

  /** Whether the channels have their state from another job. */
  boolean inherits() {
    return inherits;
  }

  /** Builds the job's channels: as its latest checkpoint or its origin left them, or else new. */
  List<Channel> openChannels(JobGraph given, Consumer<Plan> planned) throws IOException {
    run = folder.runName(run, job.takesCheckpoints());
    SinkFolders sinks = new SinkFolders(run, /* windowedToo= */ true);
    JobGraph jobGraph = new JobGraph(sinks.applyTo(given.pipeline()), given.plan());
    sinkFolders.addAll(sinks.folders());
    Graph graph = new Graph(jobGraph.pipeline());
    foreign = graph.foreign();
    try (Checkpoint own = folder.openLatest();
        Checkpoint other =
            own == null && origin != null ? Savepoints.open(origin.folder()) : null) {
      inherits = other != null;
      Checkpoint checkpoint = own != null ? own : other;
      JobSection saved = checkpoint == null ? JobSection.NONE : JobSection.read(checkpoint);
      // The job that a savepoint was taken of may still be using its folders.
      if (other == null || new CheckpointFolder(requireNonNull(origin).folder()).isOfARun()) {
        sinkFolders.addAll(saved.sinkFolders());
      }
      gated = job.takesCheckpoints() || saved.gated();
      Conditions conditions = new Conditions(gated, job.tuning().fastPaths());
      StateMatch match =
          other == null
              ? StateMatch.same(jobGraph, graph)
              : matchOf(other, saved, jobGraph, conditions);
      if (own != null
          && !saved
              .widths()
              .keySet()
              .equals(jobGraph.plan().steps().stream().map(Step::id).collect(Collectors.toSet()))) {
        throw StreamsException.input(
            "The checkpoint is of a pipeline with other steps. Changed code cannot resume a checkpoint: move the job to it with 'streams-beam update'.");
      }
      SourceSplits splits = new SourceSplits(graph, job);
      Map<Step, Integer> usable = new HashMap<>();
      jobGraph
          .plan()
          .steps()
          .forEach(
              step ->
                  usable.put(
                      step, widthOf(step, match.oldStep(step).map(saved.widths()::get), splits)));
      Plan plan = Planner.atWidths(jobGraph, step -> requireNonNull(usable.get(step)), conditions);
      planned.accept(plan);
      List<Channel> channels = Wiring.channels(plan, graph, splits, job);
      if (checkpoint != null) {
        job.metrics().restore(match.rename(saved.metrics()));
        Coordinator.restore(channels, match.restorations(plan, checkpoint));
      }
      // Watermarks may stand at the end already, so whatever was read now would be dropped as late.
      if (saved.draining()) {
        LOG.info("The job was being drained, and finishes that now");
        job.control().drain();
      }
      return channels;
    }
  }

  private StateMatch matchOf(
      Checkpoint checkpoint, JobSection saved, JobGraph next, Conditions conditions)
      throws IOException {
    SavedState from = requireNonNull(origin);
    JobGraph old = Savepoints.graphIn(checkpoint, from.folder(), from.format1Graph());
    return StateMatch.across(
        new JobGraph(
            old.pipeline(),
            Planner.atWidths(
                old, Step::width, new Conditions(saved.gated(), conditions.fastPaths()))),
        new JobGraph(next.pipeline(), Planner.atWidths(next, Step::width, conditions)),
        from.nameMapping(),
        from.dropState());
  }

  /**
   * A source that has been split before keeps its splits, and can use no more channels than that.
   */
  private int widthOf(Step step, Optional<Integer> splitsBefore, SourceSplits splits) {
    if (splitsBefore.isPresent() && SourceSplits.isSplit(step)) {
      widths.put(step.id(), splitsBefore.get());
      return Math.min(SourceSplits.widthHere(step), splitsBefore.get());
    }
    int width = splits.usableWidth(step);
    widths.put(step.id(), Math.max(width, splits.of(step).size()));
    return width;
  }

  @Override
  public CheckpointWriter begin() throws IOException {
    begun = job.ticker().exact();
    folder.runName(run, /* stores= */ true);
    return folder.begin();
  }

  @Override
  public void publish(CheckpointWriter checkpoint, List<StepMetric> metrics) throws IOException {
    new JobSection(
            widths,
            job.metrics().lasting(metrics),
            job.control().isDraining(),
            gated,
            checkpoint.attach(storedGraph),
            List.copyOf(sinkFolders))
        .write(checkpoint);
    folder.publish(checkpoint);
    job.watch().noteCheckpoint(job.ticker().exact() - begun, checkpoint.totalBytes());
  }

  @Override
  public void export(Path target) throws IOException {
    try (Checkpoint latest = folder.openExactly()) {
      Savepoints.write(latest, null, target);
    } finally {
      // The job acknowledges input from here on, so it could not go back to this one.
      if (!job.takesCheckpoints()) {
        folder.dropLatest();
      }
    }
  }
}
