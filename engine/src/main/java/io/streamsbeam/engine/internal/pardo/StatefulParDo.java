package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.run.Checkpointed;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.run.Worker;
import io.streamsbeam.engine.internal.state.KeyedStore;
import io.streamsbeam.engine.internal.state.KeyedTimer;
import io.streamsbeam.engine.internal.state.StoreCodec;
import io.streamsbeam.engine.internal.state.StoreTimers;
import java.io.IOException;
import java.util.List;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.runners.core.StepContext;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.values.CausedByDrain;
import org.apache.beam.sdk.values.WindowedValue;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/** A DoFn with state, timers or sorted input, for the keys of one channel. */
public final class StatefulParDo extends DoFnOperator implements Worker, Checkpointed {
  private final KeyedStore store;
  private final StoreTimers timers;
  private final Coder<BoundedWindow> windowCoder;
  private final long allowedLateness;
  private final boolean hearsOfExpiry;
  private final boolean hasTimers;
  private final @Nullable SortBuffer sortBuffer;
  private final LoopBreaker loops;
  private final @Nullable StateArguments arguments;

  public StatefulParDo(Site site, ParDoSpec spec) {
    super(site, spec);
    this.store = new KeyedStore(spec.input().keys());
    this.timers = new StoreTimers(store, this, true);
    this.windowCoder = spec.input().windowCoder();
    this.arguments =
        job.tuning().fastPaths() && StateArguments.suffice(signature)
            ? new StateArguments(this, store)
            : null;
    this.loops = new LoopBreaker(site.step());
    this.allowedLateness = spec.input().allowedLateness();
    this.hearsOfExpiry = signature.onWindowExpiration() != null;
    this.hasTimers = signature.usesTimers();
    this.sortBuffer =
        signature.processElement().requiresTimeSortedInput()
            ? new SortBuffer(store, spec.input())
            : null;
  }

  @Override
  StepContext stepContext() {
    return new DoFnStepContext(this::afterBundleCommit, store, timers);
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) {
    loops.noteTime(envelope.timestamp().getMillis());
    List<BoundedWindow> windows = envelope.windows();
    for (int i = 0; i < windows.size(); i++) {
      BoundedWindow window = windows.get(i);
      long expiry = EventTime.expiry(window, allowedLateness);
      if (expiry < inputWatermark()
          || (sortBuffer != null && sortBuffer.isLate(envelope, inputWatermark()))) {
        dropLate(1);
        continue;
      }
      store.enter(Keys.keyOf(value));
      StateNamespace namespace = StateNamespaces.window(windowCoder, window);
      if (hearsOfExpiry) {
        // The hold also keeps a key without state, since the DoFn must hear that its window ends.
        store.expireAt(namespace, expiry, window.maxTimestamp().getMillis());
      } else if (hasTimers || !(window instanceof GlobalWindow)) {
        store.expireAt(namespace, expiry, EventTime.END);
      }
      if (sortBuffer != null) {
        sortBuffer.add(namespace, envelope.in(window).wrap(value), expiry);
      } else if (arguments != null) {
        admit(value);
        arguments.moveTo(value, envelope.in(window), namespace);
        arguments.process(invoker());
      } else {
        call(envelope.in(window).wrap(value));
      }
      store.leave();
    }
  }

  @Override
  public boolean work() {
    boolean due = timers.millisUntilDue() <= 0;
    if (due) {
      fireDue(TimeDomain.PROCESSING_TIME);
      fireDue(TimeDomain.SYNCHRONIZED_PROCESSING_TIME);
    }
    return due;
  }

  @Override
  public long idleMillis() {
    return timers.millisUntilDue();
  }

  @Override
  protected void finishBundle() {
    loops.noteTime(inputWatermark());
    fireDue(TimeDomain.PROCESSING_TIME);
    fireDue(TimeDomain.SYNCHRONIZED_PROCESSING_TIME);
    fireDue(TimeDomain.EVENT_TIME);
    timers.requestSynchronizedTime();
    super.finishBundle();
  }

  @Override
  protected long hold() {
    return store.hold();
  }

  @Override
  public boolean isKeyed() {
    return true;
  }

  @Override
  public void save(Encoder out) throws IOException {
    new StoreCodec(store, windowCoder).save(out);
  }

  @Override
  public void restore(Decoder in) throws IOException {
    new StoreCodec(store, windowCoder).restore(in, channel);
  }

  private void call(WindowedValue<Object> element) {
    admit(element.getValue());
    runner().processElement(element);
  }

  private void fireDue(TimeDomain domain) {
    long now = timers.now(domain);

    for (KeyedTimer timer; (timer = store.takeTimerBefore(domain, now)) != null; ) {
      store.enter(timer);
      switch (timer.role()) {
        case USER -> {
          if (!isDrained() || loops.allows(timer)) {
            fire(timer);
          }
        }
        case SORT -> requireNonNull(sortBuffer).releaseEarliest(timer, this::call);
        case EXPIRY -> expire(timer);
      }
      store.leave();
    }
  }

  private void fire(KeyedTimer timer) {
    admitTimer();
    runner()
        .onTimer(
            timer.id(),
            timer.family(),
            timer.key(),
            timer.window(),
            Instant.ofEpochMilli(timer.time()),
            Instant.ofEpochMilli(timer.hold()),
            timer.domain(),
            isDrained() ? CausedByDrain.CAUSED_BY_DRAIN : CausedByDrain.NORMAL);
  }

  private void expire(KeyedTimer expiry) {
    // The window ends because the input does, not because time passed, so waiting would be in vain.
    if (isDrained() || spec.input().bounded()) {
      for (KeyedTimer timer : store.timersIn(expiry.namespace())) {
        if (store.take(timer)) {
          fire(timer);
        }
      }
    }
    if (hearsOfExpiry) {
      admitTimer();
      runner().onWindowExpiration(expiry.window(), expiry.window().maxTimestamp(), expiry.key());
    }
    store.clear(expiry.namespace());
  }
}
