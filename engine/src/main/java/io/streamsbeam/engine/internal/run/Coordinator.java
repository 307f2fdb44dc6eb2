package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.engine.internal.checkpoint.Checkpoint;
import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts a job's channels, leads its barriers and checkpoints, and brings it to an end. */
public final class Coordinator {
  private static final Logger LOG = LoggerFactory.getLogger(Coordinator.class);

  /** User code gets this long to return by itself before it is interrupted. */
  private static final long GRACE_MILLIS = 500;

  /** The job's checkpoints, as the coordinator needs them. */
  public interface Checkpoints {
    /** The time between two; 0 if the job takes none. */
    long intervalMillis();

    CheckpointWriter begin() throws IOException;

    /** Saves what belongs to no channel, while all are paused. */
    void saveJob(CheckpointWriter checkpoint) throws IOException;

    void publish(CheckpointWriter checkpoint) throws IOException;
  }

  private final JobControl control;
  private final Barriers barriers;
  private final Checkpoints checkpoints;
  private final List<ChannelThread> threads = new ArrayList<>();
  private List<Channel> channels = List.of();

  public Coordinator(JobControl control, Checkpoints checkpoints) {
    this.control = control;
    this.barriers = control.barriers();
    this.checkpoints = checkpoints;
  }

  /** Gives the channels the state of a checkpoint. They have not started yet. */
  public static void restore(List<Channel> channels, Checkpoint checkpoint) {
    for (Channel channel : channels) {
      for (Operator operator : channel.operators()) {
        operator.guarded(() -> operator.restore(checkpoint));
      }
    }
  }

  /** Runs the channels until the job has a reason to stop. */
  public void run(List<Channel> all) throws IOException, InterruptedException {
    channels = all;
    boolean stores = checkpoints.intervalMillis() > 0;
    if (stores) {
      barriers.noteCheckpointing();
    }
    control.register(channels.stream().map(Channel::queue).toList());
    control.ticker().start();
    for (Channel channel : channels) {
      ChannelThread thread = new ChannelThread(channel);
      threads.add(thread);
      thread.start();
    }
    long checkpointDue = nextCheckpoint();
    while (true) {
      Barriers.Task task = barriers.awaitTask(channels.size(), checkpointDue);
      boolean last = task == Barriers.Task.FINISH || task == Barriers.Task.SUSPEND;
      if (stores && task != Barriers.Task.BARRIER) {
        checkpoint(last);
        checkpointDue = nextCheckpoint();
      } else if (task != Barriers.Task.SUSPEND) {
        end(lead(null, !stores));
      }
      if (last) {
        Outcome.State state =
            task == Barriers.Task.FINISH ? Outcome.State.DONE : Outcome.State.CANCELLED;
        control.stop(new Outcome(state, null));
        return;
      }
    }
  }

  /** Waits for the channels of a stopped job to close. */
  public void awaitEnd() throws InterruptedException {
    Ticker ticker = control.ticker();
    long grace = ticker.after(GRACE_MILLIS);
    long limit = ticker.after(RunningJob.STOP_LIMIT.toMillis());
    for (ChannelThread thread : threads) {
      if (!thread.awaitEnd(grace)) {
        thread.interrupt();
      }
    }
    for (ChannelThread thread : threads) {
      if (!awaitClosing(thread, limit)) {
        thread.reportStuck();
      }
    }
  }

  /** A job that did all its work waits on for its teardowns, which may be flushing output. */
  private boolean awaitClosing(ChannelThread thread, long limit) throws InterruptedException {
    boolean ended = thread.awaitEnd(limit);
    while (!ended
        && control.outcome().state() == Outcome.State.DONE
        && !control.isCancelRequested()) {
      ended = thread.awaitEnd(control.ticker().after(GRACE_MILLIS));
    }
    return ended;
  }

  private long nextCheckpoint() {
    long interval = checkpoints.intervalMillis();
    return interval > 0 ? control.ticker().after(interval) : Long.MAX_VALUE;
  }

  /** After the last checkpoint the channels stay paused, so nothing is done that it lacks. */
  private void checkpoint(boolean last) throws IOException, InterruptedException {
    long start = control.ticker().exact();
    try (CheckpointWriter checkpoint = checkpoints.begin()) {
      Barrier barrier = lead(checkpoint, true);
      checkpoints.saveJob(checkpoint);
      if (!last) {
        barriers.release(barrier);
      }
      long paused = control.ticker().exact() - start;
      checkpoints.publish(checkpoint);
      end(barrier);
      LOG.debug(
          "Stored a checkpoint in {} ms, {} of them paused",
          control.ticker().exact() - start,
          paused);
    }
  }

  private Barrier lead(@Nullable CheckpointWriter checkpoint, boolean finalizes)
      throws InterruptedException {
    Barrier barrier = barriers.begin(checkpoint, finalizes);
    channels.stream().filter(Channel::isSource).forEach(channel -> channel.queue().wake());
    barriers.awaitPassed(channels.size());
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
}
