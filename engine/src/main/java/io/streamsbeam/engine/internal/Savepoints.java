package io.streamsbeam.engine.internal;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointFolder;
import io.streamsbeam.engine.internal.checkpoint.JobSection;
import io.streamsbeam.engine.internal.checkpoint.StoredGraph;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.update.StateMatch;
import io.streamsbeam.plan.internal.Conditions;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.Planner;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * State outside a running job. A savepoint is a folder with one checkpoint and its shared files.
 */
public final class Savepoints {
  /** Beside a checkpoint of format 1, which holds no graph. */
  private static final String GRAPH_FILE = "graph";

  private Savepoints() {}

  /**
   * Reads all of a savepoint, or of the latest checkpoint in a folder, and refuses it if it is
   * damaged.
   */
  public static void verify(Path folder) {
    Optional<JobGraph> unused = graphOf(folder);
  }

  /** The graph of the job that the state is of; empty for a job's own checkpoint of format 1. */
  public static Optional<JobGraph> graphOf(Path folder) {
    try (Checkpoint checkpoint = open(folder)) {
      return storedGraph(checkpoint, folder);
    } catch (IOException e) {
      throw damaged(folder, e);
    }
  }

  /** Writes the latest checkpoint of a job that does not run as a savepoint. */
  public static void export(Path checkpoints, @Nullable JobGraph format1Graph, Path folder) {
    try (Checkpoint checkpoint = open(checkpoints)) {
      write(
          checkpoint,
          checkpoint.version() == 1 ? graphIn(checkpoint, checkpoints, format1Graph) : null,
          folder);
    } catch (IOException e) {
      throw damaged(checkpoints, e);
    }
  }

  /**
   * Refuses new code that cannot take over the old code's state. The new application's classes must
   * be at hand.
   */
  public static void checkUpdate(
      JobGraph old, JobGraph next, Map<String, String> nameMapping, boolean dropState) {
    try {
      StateMatch.across(withGates(old), withGates(next), nameMapping, dropState);
    } catch (IOException e) {
      throw StreamsException.input("Cannot compare the two pipelines: " + e.getMessage(), e);
    }
  }

  static Checkpoint open(Path folder) {
    try {
      return new CheckpointFolder(folder).openExactly();
    } catch (IOException e) {
      throw damaged(folder, e);
    }
  }

  static JobGraph graphIn(Checkpoint checkpoint, Path folder, @Nullable JobGraph format1Graph)
      throws IOException {
    return storedGraph(checkpoint, folder)
        .or(() -> Optional.ofNullable(format1Graph))
        .orElseThrow(
            () ->
                StreamsException.input(
                    UserText.quote(folder)
                        + " does not say what pipeline its state is of. Make a savepoint of its job with 'streams-beam savepoint'."));
  }

  /** The folder appears whole, or not at all. */
  static void write(Checkpoint checkpoint, @Nullable JobGraph format1Graph, Path folder) {
    Path partial = folder.toAbsolutePath().resolveSibling("." + folder.getFileName() + ".partial");
    try {
      FileTrees.delete(partial);
      try {
        checkpoint.copyTo(partial);
        if (format1Graph != null) {
          Encoder out = new Encoder();
          StoredGraph.write(format1Graph, out);
          Files.write(partial.resolve(GRAPH_FILE), out.takeBytes());
        }
        Files.move(partial, folder, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        FileTrees.delete(partial);
      }
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot write the savepoint %s: %s. Name a new or empty folder on a disk with room."
              .formatted(UserText.quote(folder), UserPaths.reason(e)),
          e);
    }
  }

  private static Optional<JobGraph> storedGraph(Checkpoint checkpoint, Path folder)
      throws IOException {
    String name = JobSection.read(checkpoint).graphFile();
    if (name != null) {
      return Optional.of(StoredGraph.read(new Decoder(List.of(checkpoint.bytesOf(name)))));
    }
    Path beside = folder.resolve(GRAPH_FILE);
    return Files.exists(beside)
        ? Optional.of(StoredGraph.read(new Decoder(Files.readAllBytes(beside))))
        : Optional.empty();
  }

  private static JobGraph withGates(JobGraph graph) {
    return new JobGraph(
        graph.pipeline(), Planner.atWidths(graph, Step::width, Conditions.of(true)));
  }

  private static StreamsException damaged(Path folder, IOException cause) {
    return StreamsException.input(
        "The saved state in %s cannot be used: %s. Copy it again, or use an earlier savepoint."
            .formatted(
                UserText.quote(folder),
                Files.isDirectory(folder)
                    ? "it is damaged, since " + cause.getMessage()
                    : "there is no such folder"),
        cause);
  }
}
