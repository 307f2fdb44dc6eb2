package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends a job's barriers on their way, one at a time, and stores the checkpoints among them. It
 * runs on the coordinator's thread.
 */
public final class Checkpointer {
  private static final Logger LOG = LoggerFactory.getLogger(Checkpointer.class);

  private static final long POLL_MILLIS = 100;

  /** Where checkpoints go. */
  public interface Store {
    CheckpointWriter begin() throws IOException;

    /**
     * Adds what belongs to no channel, and makes the checkpoint durable.
     *
     * @param metrics those of the channels, as each passed the barrier
     */
    void publish(CheckpointWriter checkpoint, List<StepMetric> metrics) throws IOException;

    /** Copies the latest checkpoint to a folder that does not exist yet. */
    void export(Path folder) throws IOException;
  }

  private final JobServices job;
  private final Barriers barriers;
  private final Ticker ticker;
  private final Store store;
  private final List<Channel> channels;

  /**
   * Doubles with each checkpoint that is given up, so that a job with slow calls gets one in the
   * end.
   */
  private long limitMillis;

  private long due;

  Checkpointer(JobServices job, Store store, List<Channel> channels) {
    this.job = job;
    this.barriers = job.control().barriers();
    this.ticker = job.ticker();
    this.store = store;
    this.channels = channels;
    this.limitMillis = job.tuning().checkpointLimitMillis();
    schedule();
  }

  /** When the next checkpoint should begin, on the ticker. */
  long due() {
    return due;
  }

  void plainBarrier() throws InterruptedException {
    Barrier barrier = begin(Barrier.Kind.PLAIN, null);
    awaitPassed(barrier);
    end(barrier);
  }

  void savepoint(Barriers.SavepointRequest request) throws IOException, InterruptedException {
    while (!take(Barrier.Kind.CHECKPOINT)) {
      ticker.checkRunning();
    }
    try {
      store.export(request.folder());
      request.done().complete(null);
    } catch (IOException | RuntimeException e) {
      request.done().completeExceptionally(e);
    }
  }

  /**
   * Takes a checkpoint, and tells whether it was stored. Only one in the middle of a job is ever
   * given up.
   */
  boolean take(Barrier.Kind kind) throws IOException, InterruptedException {
    return take(kind, () -> {});
  }

  boolean take(Barrier.Kind kind, Runnable onceBegun) throws IOException, InterruptedException {
    long start = ticker.exact();
    CheckpointWriter checkpoint = store.begin();
    try {
      Barrier barrier = begin(kind, checkpoint);
      onceBegun.run();
      if (kind == Barrier.Kind.CHECKPOINT
          && !barriers.awaitPassed(channels.size(), ticker.after(limitMillis))) {
        giveUp(barrier, checkpoint);
        return false;
      }
      awaitPassed(barrier);
      awaitParts(checkpoint);
      store.publish(
          checkpoint,
          channels.stream().flatMap(channel -> channel.savedMetrics().stream()).toList());
      end(barrier);
      if (kind == Barrier.Kind.FIRST_CHECKPOINT) {
        barriers.release(barrier);
      }
      LOG.debug(
          "Stored a checkpoint in {} ms, {} of them paused, and wrote {} bytes",
          ticker.exact() - start,
          channels.stream().mapToLong(Channel::snapshotMillis).max().orElse(0),
          checkpoint.writtenBytes());
      return true;
    } finally {
      checkpoint.close();
      schedule();
    }
  }

  /**
   * The barrier still has to pass everywhere before another can start, but it holds nothing back.
   */
  private void giveUp(Barrier barrier, CheckpointWriter checkpoint)
      throws IOException, InterruptedException {
    LOG.warn(
        "A checkpoint is given up after {} s, because of {}. Until one is stored, no input is acknowledged, and a resume repeats the work since the last.",
        limitMillis / 1000,
        lateSteps(barrier));
    checkpoint.close();
    channels.forEach(channel -> channel.queue().endAlignment());
    channels.forEach(channel -> channel.queue().wake());
    limitMillis *= 2;
    awaitPassed(barrier);
  }

  /** A job that cannot checkpoint keeps saying so, at growing intervals. */
  private void awaitPassed(Barrier barrier) throws InterruptedException {
    boolean matters = barrier.checkpoint() != null || job.takesCheckpoints();
    for (long millis = limitMillis;
        !barriers.awaitPassed(channels.size(), matters ? ticker.after(millis) : Long.MAX_VALUE);
        millis *= 2) {
      LOG.warn("The job can take no checkpoint, because of {}.", lateSteps(barrier));
    }
  }

  private String lateSteps(Barrier barrier) {
    List<Channel> late =
        channels.stream().filter(channel -> channel.passedBarrier() < barrier.number()).toList();
    List<String> busy =
        late.stream().flatMap(channel -> channel.busyStep().stream()).distinct().toList();
    List<String> steps =
        busy.isEmpty()
            ? late.stream().limit(1).map(channel -> channel.scope().step()).toList()
            : busy;
    return "the step '" + String.join("' and the step '", steps) + "'";
  }

  private void awaitParts(CheckpointWriter checkpoint) throws IOException, InterruptedException {
    CompletableFuture<Void> parts = checkpoint.parts();
    while (true) {
      try {
        parts.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
        return;
      } catch (TimeoutException notYet) {
        ticker.checkRunning();
      } catch (ExecutionException e) {
        throw new IOException("Cannot store a step's state: " + e.getCause(), e.getCause());
      }
    }
  }

  private Barrier begin(Barrier.Kind kind, @Nullable CheckpointWriter checkpoint) {
    Barrier barrier =
        barriers.begin(kind, checkpoint, checkpoint != null || !job.takesCheckpoints());

    channels.stream().filter(Channel::isSource).forEach(channel -> channel.queue().wake());
    return barrier;
  }

  private void end(Barrier barrier) {
    barriers.end(barrier);
    for (Channel channel : channels) {
      if (channel.isSource() || channel.finalizers().isWaiting()) {
        channel.queue().wake();
      }
    }
  }

  private void schedule() {
    due = job.takesCheckpoints() ? ticker.after(job.settings().checkpointMillis()) : Long.MAX_VALUE;
  }
}
