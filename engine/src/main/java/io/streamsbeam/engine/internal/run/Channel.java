package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.metrics.UserMetrics;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a stage, and the thread that runs it. It stays until the whole job ends, also when
 * its own input has, so that every round passes through every channel.
 */
public final class Channel {
  private static final long NEVER = Long.MAX_VALUE;

  private record Link(Operator operator, @Nullable Operator parent) {}

  private final JobRuntime job;
  private final Ticker ticker;
  private final Rounds rounds;
  private final List<Channel> stage;
  private final int index;
  private final Inbox inbox;
  private final Finalizers finalizers;

  private final StepScope scope;

  /** Each operator comes after the one that feeds it. */
  private final List<Link> links = new ArrayList<>();

  private final List<Operator> workers = new ArrayList<>();
  private final List<Outbox> outboxes = new ArrayList<>();

  private BundleLimits limits;
  private boolean steals;
  private boolean worked;
  private boolean commitWanted;
  private long commitDue = NEVER;

  private long heardWatermark = EventTime.START;
  private @Nullable Round heardRound;
  private long committedWatermark = EventTime.START;
  private long synchronizedTime = EventTime.START;
  private boolean finished;
  private volatile long passedRound;

  private Channel(JobRuntime job, List<Channel> stage, int index, String name) {
    this.job = job;
    this.ticker = job.ticker();
    this.rounds = job.control().rounds();
    this.stage = stage;
    this.index = index;
    this.inbox = new Inbox(ticker);
    this.finalizers = new Finalizers(rounds);
    this.scope = new StepScope(job.metrics().newContainer(name));
    this.limits = job.boundedLimits();
  }

  /** The channels of a new stage, which is named after its first step. */
  public static List<Channel> newStage(JobRuntime job, String name, int width) {
    List<Channel> stage = new ArrayList<>();
    for (int index = 0; index < width; index++) {
      stage.add(new Channel(job, stage, index, name));
    }
    return Collections.unmodifiableList(stage);
  }

  /** Sets the operator that gets the elements of the queue, or is a source. */
  public <T extends Operator> T startWith(T head) {
    add(head, null);
    return head;
  }

  /** Notes that the stage handles unbounded data, so that it must commit as time passes. */
  public void markUnbounded() {
    limits = job.unboundedLimits();
  }

  /** Lets it take over batches of its siblings, which is safe for unkeyed, bounded input. */
  public void allowStealing() {
    steals = true;
  }

  public JobRuntime job() {
    return job;
  }

  public int index() {
    return index;
  }

  public int width() {
    return stage.size();
  }

  public Inbox inbox() {
    return inbox;
  }

  /** Ends the bundle as soon as the present call returns to the channel. */
  public void requestCommit() {
    commitWanted = true;
  }

  /** Makes sure that the channel commits within the time that a bundle may stay open. */
  public void commitInTime() {
    if (commitDue == NEVER) {
      commitDue = ticker.after(limits.commitMillis());
    }
  }

  /** Whether a checkpoint has begun that this channel has yet to pass. */
  public boolean isCheckpointPending() {
    Round round = rounds.current();
    return round.number() > passedRound && round.checkpoint() != null;
  }

  /** In a test, the processing time up to which every step upstream has fired its timers. */
  public long synchronizedTime() {
    return synchronizedTime;
  }

  void add(Operator operator, @Nullable Operator parent) {
    links.add(new Link(operator, parent));
    if (operator instanceof Worker) {
      workers.add(operator);
    }
    if (operator instanceof Outbox outbox) {
      outboxes.add(outbox);
    }
  }

  boolean isSource() {
    return !inbox.hasSenders();
  }

  List<Operator> operators() {
    return links.stream().map(Link::operator).toList();
  }

  Finalizers finalizers() {
    return finalizers;
  }

  StepScope scope() {
    return scope;
  }

  UserMetrics enter(UserMetrics step) {
    return scope.enter(step);
  }

  /** Works until the job stops, which ends it with {@link JobStopped}. */
  void loop() throws InterruptedException {
    if (isSource()) {
      heardWatermark = EventTime.END;
    }
    // Passes on the watermarks that a checkpoint or an empty input brings.
    commit();
    while (true) {
      ticker.checkRunning();
      worked = finalizers.runDue();
      boolean heard = readInbox();
      for (Operator worker : workers) {
        worker.guarded(() -> worked |= ((Worker) worker).work());
      }
      if (worked) {
        commitInTime();
      }
      Round round = dueRound();
      if (round != null) {
        pass(round);
      } else if (isCommitDue()) {
        commit();
      } else if (worked || heard) {
        outboxes.forEach(Outbox::flushIfDue);
      } else {
        idle();
      }
    }
  }

  private boolean readInbox() {
    Message message = inbox.poll();
    if (message instanceof Message.Watermark watermark) {
      heardWatermark = watermark.time();
    } else if (message instanceof Message.Barrier barrier) {
      heardRound = barrier.round();
    } else if (message instanceof Message.Batch batch) {
      process(batch);
    }
    if (steals && heardWatermark == EventTime.END && committedWatermark < EventTime.END) {
      stealWhatIsLeft();
    }
    return message != null;
  }

  private void process(Message.Batch batch) {
    long start = System.nanoTime();
    Operator head = links.get(0).operator();
    for (int i = 0; i < batch.size; i++) {
      head.receive(batch.values[i], batch.envelopes[i]);
    }
    inbox.notePace(batch.size, System.nanoTime() - start);

    worked = true;
  }

  private void stealWhatIsLeft() {
    for (Channel sibling : stage) {
      // A batch from behind a barrier that this channel has passed would escape its round.
      while (sibling != this && sibling.passedRound >= passedRound) {
        Message.Batch batch = sibling.inbox.steal();
        if (batch == null) {
          break;
        }
        process(batch);
      }
    }
  }

  private @Nullable Round dueRound() {
    if (!isSource()) {
      Round heard = heardRound;
      heardRound = null;
      return heard;
    }
    Round round = rounds.current();
    boolean due =
        round.number() > passedRound
            && (round.checkpoint() == null
                || workers.stream().allMatch(worker -> ((Worker) worker).canSave()));
    return due ? round : null;
  }

  /** A channel with a backlog lets a watermark wait, and so works it off in larger steps. */
  private boolean isCommitDue() {
    if (commitWanted || (heardWatermark > committedWatermark && inbox.isEmpty())) {
      return true;
    }

    // A test's events are its bundles, however long they take.
    return commitDue != NEVER && !job.control().usesTestTime() && ticker.exact() >= commitDue;
  }

  private void commit() {
    commitWanted = false;
    commitDue = NEVER;

    committedWatermark = heardWatermark;
    long lowest = EventTime.END;
    for (Link link : links) {
      Operator parent = link.parent();
      link.operator().commit(parent == null ? committedWatermark : parent.outputWatermark());
      lowest = Math.min(lowest, link.operator().outputWatermark());
    }
    links.forEach(link -> link.operator().metrics().commit());

    if (lowest == EventTime.END && !finished) {
      finished = true;
      rounds.noteFinished();
    }
  }

  private void pass(Round round) throws InterruptedException {
    synchronizedTime = round.synchronizedTime();
    commit();
    CheckpointWriter checkpoint = round.checkpoint();
    for (Link link : links) {
      link.operator().guarded(() -> link.operator().atBarrier(round));
    }
    finalizers.seal(round);
    // The barrier goes first, so that the stages save their state side by side.
    outboxes.forEach(outbox -> outbox.sendBarrier(round));
    if (checkpoint != null) {
      for (Link link : links) {
        link.operator().guarded(() -> OperatorStates.save(link.operator(), checkpoint));
      }
    }
    passedRound = round.number();
    rounds.pass(round);
  }

  private void idle() throws InterruptedException {
    outboxes.forEach(Outbox::flush);
    boolean timed = commitDue != NEVER && !job.control().usesTestTime();
    long millis = timed ? commitDue - ticker.exact() : NEVER;
    for (Operator worker : workers) {
      millis = Math.min(millis, ((Worker) worker).idleMillis());
    }
    // Only a stopping job may interrupt; a flag that user code left set means nothing here.
    Thread.interrupted();
    ticker.checkRunning();
    inbox.awaitNews(millis);
  }
}
