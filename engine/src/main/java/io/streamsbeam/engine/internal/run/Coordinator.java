package io.streamsbeam.engine.internal.run;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.Outcome;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** Starts a job's channels, leads its barriers and checkpoints, and brings it to an end. */
public final class Coordinator {

  /** User code gets this long to return by itself before it is interrupted. */
  private static final long GRACE_MILLIS = 500;

  /** The queues and the exchanges each get this part of the memory budget. */
  private static final int QUEUE_SHARE = 6;

  private static final long FEWEST_QUEUE_BYTES = 16 << 10;

  private final JobServices job;
  private final JobControl control;
  private final Barriers barriers;
  private final Checkpointer.Store store;
  private final List<ChannelThread> threads = new ArrayList<>();
  private final CompletableFuture<Void> opened = new CompletableFuture<>();

  public Coordinator(JobServices job, Checkpointer.Store store) {
    this.job = job;
    this.control = job.control();
    this.barriers = control.barriers();
    this.store = store;
  }

  /** Gives the channels their state, by the ids of their nodes. They have not started yet. */
  public static void restore(List<Channel> channels, Map<String, Restoration> saved)
      throws IOException {
    Map<String, List<Operator>> nodes =
        channels.stream()
            .flatMap(channel -> channel.operators().stream())
            .collect(Collectors.groupingBy(operator -> operator.site().id()));
    for (Map.Entry<String, Restoration> node : saved.entrySet()) {
      Operator.restoreAll(requireNonNull(nodes.get(node.getKey())), node.getValue());
    }
  }

  /**
   * Completes once every operator is open, and state that came from elsewhere is in a checkpoint of
   * the job's own.
   */
  public CompletableFuture<Void> opened() {
    return opened.copy();
  }

  /**
   * Runs the channels until the job has a reason to stop.
   *
   * @param inherits whether their state comes from another job
   */
  public void run(List<Channel> channels, boolean inherits)
      throws IOException, InterruptedException {
    boolean periodic = job.takesCheckpoints();
    if (periodic) {
      barriers.noteCheckpointing();
    }
    long bytes =
        Math.max(
            FEWEST_QUEUE_BYTES,
            job.tuning().memoryBudget() / QUEUE_SHARE / Math.max(1, channels.size()));
    channels.forEach(channel -> channel.limitTo(bytes));
    control.register(channels.stream().map(Channel::queue).toList());
    control.ticker().start();
    Checkpointer checkpointer = new Checkpointer(job, store, channels);
    if (inherits) {
      checkpointer.take(Barrier.Kind.FIRST_CHECKPOINT, () -> start(channels, () -> {}));
      opened.complete(null);
    } else {
      AtomicInteger closed = new AtomicInteger(channels.size());
      start(
          channels,
          () -> {
            if (closed.decrementAndGet() == 0) {
              opened.complete(null);
            }
          });
    }
    while (true) {
      switch (barriers.awaitTask(channels.size(), checkpointer.due())) {
        case BARRIER -> checkpointer.plainBarrier();
        case CHECKPOINT -> checkpointer.take(Barrier.Kind.CHECKPOINT);
        case SAVEPOINT -> checkpointer.savepoint(barriers.takeSavepoint());
        case FINISH -> {
          if (periodic) {
            checkpointer.take(Barrier.Kind.LAST_CHECKPOINT);
          } else {
            checkpointer.plainBarrier();
          }
          control.stop(new Outcome(Outcome.State.DONE, null));
          return;
        }
        case SUSPEND -> {
          checkpointer.take(Barrier.Kind.LAST_CHECKPOINT);
          control.stop(new Outcome(Outcome.State.CANCELLED, null));
          return;
        }
        case STOP -> {
          checkpointer.take(Barrier.Kind.LAST_CHECKPOINT);
          control.stop(new Outcome(Outcome.State.STOPPED, null));
          return;
        }
      }
    }
  }

  private void start(List<Channel> channels, Runnable onOpen) {
    for (Channel channel : channels) {
      ChannelThread thread = new ChannelThread(channel, onOpen);
      threads.add(thread);
      thread.start();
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
}
