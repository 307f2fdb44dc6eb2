package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import java.util.Arrays;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Ends a stage: hands elements to the channels of the next in batches, then the watermark. */
public final class Exchange extends Operator {
  private static final long BATCH_BYTES = 512 << 10;

  /** An element's two places in a batch. */
  private static final long SLOT_BYTES = 16;

  private final InputQueue[] targets;
  private final int[] senderNumbers;
  private final Message.@Nullable Batch[] batches;
  private final @Nullable ToIntFunction<@Nullable Object> channelOf;
  private final ToLongFunction<@Nullable Object> sizeOf;
  private final boolean bounded;
  private final long patience;
  private int turn;
  private long heldBytes;

  /** What it may hold back for all its targets together. Set before the job starts. */
  private long mostBytes;

  private long sendDue = Long.MAX_VALUE;
  private long sentWatermark = EventTime.START;

  public Exchange(Site site, Route route) {
    super(site);
    this.targets = route.targets().stream().map(Channel::queue).toArray(InputQueue[]::new);
    this.senderNumbers = Arrays.stream(targets).mapToInt(InputQueue::addSender).toArray();
    this.batches = new Message.Batch[targets.length];
    this.channelOf = targets.length == 1 ? null : route.channelOf();
    this.sizeOf = route.sizeOf();
    this.bounded = route.bounded();
    this.patience = job.patienceMillis();
    this.turn = channel.index() % targets.length;
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) {
    int target = channelOf != null ? channelOf.applyAsInt(value) : nextInTurn();
    long bytes = SLOT_BYTES + sizeOf.applyAsLong(value);
    Message.Batch batch = batches[target];
    if (batch == null) {
      long fitting = Math.max(1, mostBytes / targets.length / bytes);
      batch = new Message.Batch((int) Math.min(targets[target].batchSize(), fitting));
      batches[target] = batch;
      sendDue = Math.min(sendDue, ticker.now() + patience);
    }
    batch.values[batch.size] = value;
    batch.envelopes[batch.size] = envelope;
    batch.bytes += bytes;
    heldBytes += bytes;
    if (++batch.size == batch.values.length) {

      send(target);
    }
    if (heldBytes > mostBytes || ticker.now() >= sendDue) {
      sendAll();
    }
  }

  @Override
  protected void finishBundle() {
    sendAll();
    // Bounded data is never late: its watermark stays at the start until all of it has been sent.
    long watermark = inputWatermark();
    if (watermark > sentWatermark && (!bounded || watermark == EventTime.END)) {
      sentWatermark = watermark;
      for (int i = 0; i < targets.length; i++) {
        targets[i].putWatermark(senderNumbers[i], watermark);
      }
    }
  }

  void sendIfDue() {
    if (ticker.now() >= sendDue) {
      sendAll();
    }
  }

  void sendAll() {
    ticker.checkRunning();
    for (int target = 0; target < targets.length; target++) {
      send(target);
    }

    sendDue = Long.MAX_VALUE;
  }

  void sendBarrier(Barrier barrier) {
    for (int i = 0; i < targets.length; i++) {
      targets[i].putBarrier(senderNumbers[i], barrier);
    }
  }

  void limitTo(long bytes) {
    mostBytes = Math.min(bytes, BATCH_BYTES * targets.length);
  }

  /** Round-robin, but past channels whose queue is full, so that a slow one idles no other. */
  private int nextInTurn() {
    for (int tries = targets.length; tries > 0; tries--) {
      turn = turn + 1 == targets.length ? 0 : turn + 1;
      if (!targets[turn].isFull()) {
        return turn;
      }
    }
    turn = turn + 1 == targets.length ? 0 : turn + 1;
    return turn;
  }

  private void send(int target) {
    Message.Batch batch = batches[target];
    if (batch != null) {
      batches[target] = null;
      heldBytes -= batch.bytes;
      targets[target].put(senderNumbers[target], batch);
    }
  }
}
