package io.streamsbeam.engine.internal.run;

import io.streamsbeam.engine.internal.Outcome;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The life of a channel's thread: opens the operators, runs them, and always closes them. */
final class ChannelThread {
  private static final Logger LOG = LoggerFactory.getLogger(ChannelThread.class);
  private static final long BASE_STACK_BYTES = 4 << 20;

  /** Fused steps call each other, so a long stage needs a deep stack. */
  private static final long STACK_BYTES_PER_OPERATOR = 4 << 10;

  private final Channel channel;
  private final List<Operator> operators;
  private final JobControl control;
  private final Thread thread;
  private final Runnable onOpen;
  private int opened;

  /** Under the monitor, which the coordinator takes to interrupt. */
  private boolean closing;

  ChannelThread(Channel channel, Runnable onOpen) {
    this.onOpen = onOpen;
    this.channel = channel;
    this.operators = channel.operators();
    this.control = channel.job().control();
    String name = channel.scope().step() + "[" + channel.index() + "]";
    long stack = BASE_STACK_BYTES + STACK_BYTES_PER_OPERATOR * operators.size();
    this.thread = new Thread(null, this::run, name, stack);
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Waits for the thread until a time on the job's ticker, and tells whether it has ended. */
  boolean awaitEnd(long deadline) throws InterruptedException {
    thread.join(Math.max(1, deadline - control.ticker().exact()));
    return !thread.isAlive();
  }

  /** Interrupts user code that is still at work, but never a teardown. */
  synchronized void interrupt() {
    if (!closing) {
      thread.interrupt();
    }
  }

  void reportStuck() {
    LOG.error(
        "The step '{}' is stuck in channel {}, so the job ends without it.{}",
        channel.scope().step(),
        channel.index(),
        UserFrames.frames(thread.getStackTrace()));
  }

  private void run() {
    channel.scope().bindToThisThread();
    try {
      for (Operator operator : operators) {
        control.ticker().checkRunning();
        opened++;
        operator.openInScope();
      }
      onOpen.run();
      channel.loop();
    } catch (Throwable e) {
      control.fail(channel.scope().step(), e);
    } finally {
      close();
    }
  }

  private void close() {
    synchronized (this) {
      closing = true;
      Thread.interrupted();
    }
    try {
      channel.finalizers().runDue();
    } finally {
      operators.subList(0, opened).forEach(this::close);
    }
  }

  private void close(Operator operator) {
    try {
      operator.closeInScope();
      if (control.outcome().state() == Outcome.State.DONE) {
        operator.metrics().commit();
      }
    } catch (Throwable e) {
      LOG.warn(
          "The step '{}' failed while it was closed: {}", operator.site().step(), e.toString());
      control.failInClosing(operator.site().step(), e);
    }
  }
}
