package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.EventTime;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.pardo.EventTimeLoops;
import io.streamsbeam.engine.internal.pardo.Lingering;
import io.streamsbeam.engine.internal.run.Barrier;
import io.streamsbeam.engine.internal.run.Holdings;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.state.KeyedStore;
import io.streamsbeam.engine.internal.state.KeyedTimer;
import io.streamsbeam.engine.internal.state.StoreCodec;
import io.streamsbeam.engine.internal.state.StoreTimers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.Elements;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleRequest.CacheToken;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.ParDoPayload;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;
import org.joda.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The head of a group whose first step has state or timers. Timers fire in bundles of their own,
 * each with at most one timer of a key and window, since that one may move or clear the next.
 */
final class StatefulHead extends PlainHead {
  private static final int MOST_TIMERS = 10_000;

  /** A harness keeps all that a bundle adds to state until the bundle ends. */
  private static final long MOST_BYTES = 32 << 20;

  /** How often timers may set others beyond the end of their window, or behind a test's clock. */
  private static final int MOST_REPEATS = 100;

  private record Place(Object key, BoundedWindow window) {}

  private final Keys keys;
  private final KeyedStore store;
  private final StoreTimers timers;
  private final StoreCodec codec;
  private final UserStates states;
  private final TimerCodec timerCodec;
  private final ParDoPayload payload;

  /** The family of the timer that tells the DoFn of a window's end; empty if it has none. */
  private final String expiryFamily;

  private final ByteString cacheToken = ByteString.copyFromUtf8(UUID.randomUUID().toString());
  private final EventTimeLoops loops = new EventTimeLoops();
  private final Lingering lingering = new Lingering();

  /** How many timers have fired for each window that has ended, and still has some. */
  private final Map<Place, Integer> overdue = new HashMap<>();

  /** Whether it has yielded with event-time timers still due. */
  private boolean behind;

  /** Timers that are set after this mark come from other timers, since the input had ended. */
  private long endMark = Long.MAX_VALUE;

  /** When the timers of lingering windows next fire, on the ticker; never if none lingers. */
  private long passDue = IDLE;

  StatefulHead(Site site, Member member, List<HarnessStep> group) throws IOException {
    super(site, member, group);
    keys = input.keys();
    store = new KeyedStore(input, job);
    timers = new StoreTimers(store, this, this::inputWatermark, true);
    codec = new StoreCodec(store, site);
    payload = member.payload();
    expiryFamily = payload.getOnWindowExpirationTimerFamilySpec();
    states = new UserStates(store, input, pages, this::keepUntilExpiry);
    timerCodec = new TimerCodec(keys, input.windowCoder());
  }

  @Override
  long mostBytes() {
    return MOST_BYTES;
  }

  @Override
  List<CacheToken> cacheTokens() {
    List<CacheToken> tokens = new ArrayList<>(super.cacheTokens());
    tokens.add(
        CacheToken.newBuilder()
            .setUserState(CacheToken.UserState.getDefaultInstance())
            .setToken(cacheToken)
            .build());
    return tokens;
  }

  @Override
  protected void process(@Nullable Object value, Envelope envelope) throws Exception {
    // Only a checkpoint lets input in now, and it must not overtake the timers.
    if (behind) {
      fireEventTime(() -> true);
    }
    loops.noteTime(envelope.timestamp().getMillis());
    for (BoundedWindow window : envelope.windows()) {
      if (expiryOf(window) < inputWatermark()) {
        dropLate(1);
        continue;
      }
      if (!expiryFamily.isEmpty()) {
        store.enter(keys.identity(Keys.keyOf(value)));
        keepUntilExpiry(window);
        store.leave();
      }
      super.process(value, envelope.in(window));
    }
  }

  @Override
  StateResponse.Builder userState(StateRequest request) throws IOException {
    return states.answer(request);
  }

  @Override
  void setTimers(Elements.Timers set) throws IOException {
    String family = set.getTimerFamilyId();
    TimeDomain domain =
        payload.getTimerFamilySpecsOrThrow(family).getTimeDomain()
                == RunnerApi.TimeDomain.Enum.EVENT_TIME
            ? TimeDomain.EVENT_TIME
            : TimeDomain.PROCESSING_TIME;
    for (TimerCodec.Setting timer : timerCodec.read(set.getTimers())) {
      store.enter(timer.key());
      StateNamespace namespace = namespaceOf(timer.window());
      if (timer.cleared()) {
        timers.deleteTimer(namespace, timer.tag(), family);
      } else {
        // Python lets a timer stand beyond its window, whose output must not be late for it.
        Instant hold = Instant.ofEpochMilli(Math.min(timer.hold(), expiryOf(timer.window())));
        timers.setTimer(
            namespace, timer.tag(), family, Instant.ofEpochMilli(timer.time()), hold, domain);
        keepUntilExpiry(timer.window());
      }
      store.leave();
    }
  }

  @Override
  protected long work() throws Exception {
    if (behind) {
      fireEventTime(newSlice());
      if (!behind) {
        channel.requestFlush();
      }
      return BUSY;
    }
    long millis =
        Math.min(timers.millisUntilDue(), passDue == IDLE ? IDLE : passDue - ticker.exact());
    if (millis > 0) {
      return Math.min(millis, super.work());
    }
    endOpenBundle();
    fireDue(TimeDomain.PROCESSING_TIME);
    if (ticker.exact() >= passDue) {
      fireLingering();
    }
    if (inputWatermark() == EventTime.END) {
      channel.requestFlush();
    }
    return BUSY;
  }

  @Override
  protected void finishBundle() throws Exception {
    endOpenBundle();
    loops.noteTime(inputWatermark());
    // A test's clock moves only with a flush.
    int rounds = job.control().usesTestTime() ? MOST_REPEATS : 1;
    while (rounds > 0 && fireDue(TimeDomain.PROCESSING_TIME)) {
      rounds--;
    }
    fireEventTime(newSlice());
    if (passDue == IDLE
        && store.nextTimer(TimeDomain.EVENT_TIME) == EventTime.END
        && inputWatermark() == EventTime.END) {
      passDue = ticker.after(Lingering.PASS_MILLIS);
    }
    super.finishBundle();
  }

  @Override
  protected Holdings measure() {
    return store.holdings();
  }

  @Override
  protected long hold() {
    return behind ? Math.min(store.hold(), store.nextTimer(TimeDomain.EVENT_TIME)) : store.hold();
  }

  @Override
  protected void snapshot(Barrier barrier) throws Exception {
    save(barrier, out -> codec.save(requireNonNull(barrier.checkpoint()), out));
  }

  @Override
  protected void restore(Restoration from) throws Exception {
    Function<Object, KeyedStore> owners = key -> this.<StatefulHead>ownerOf(key).store;
    load(from, in -> codec.restore(in, from.recoding(), owners));
    codec.restoreFiles(from, owners);
  }

  private long expiryOf(BoundedWindow window) {
    return EventTime.expiry(window, input.allowedLateness());
  }

  private StateNamespace namespaceOf(BoundedWindow window) {
    return StateNamespaces.window(input.windowCoder(), window);
  }

  /** Makes sure that what the present key has in the window ends with it. */
  private void keepUntilExpiry(BoundedWindow window) {
    if (payload.getTimerFamilySpecsCount() > 0 || !(window instanceof GlobalWindow)) {
      store.expireAt(
          namespaceOf(window),
          expiryOf(window),
          expiryFamily.isEmpty() ? EventTime.END : window.maxTimestamp().getMillis());
    }
  }

  private void fireEventTime(BooleanSupplier mayGoOn) throws Exception {
    endOpenBundle();
    if (inputWatermark() == EventTime.END) {
      endMark = Math.min(endMark, store.mark());
    }
    do {
      fireDue(TimeDomain.EVENT_TIME);
      behind = store.nextTimer(TimeDomain.EVENT_TIME) < inputWatermark();
    } while (behind && mayGoOn.getAsBoolean());
    if (behind) {
      channel.noteBehind();
    }
  }

  /** Runs one bundle of due timers, and tells whether there were any. */
  private boolean fireDue(TimeDomain domain) throws Exception {
    long now = timers.now(domain);
    Round round = new Round();
    for (KeyedTimer timer;
        round.hasRoom() && (timer = store.takeTimerBefore(domain, now)) != null; ) {
      round.take(timer);
    }
    return round.run();
  }

  /** The expiry of a lingering window waits at the end of time, where no watermark fires it. */
  private void fireLingering() throws Exception {
    fireEventTime(() -> true);
    long windows = 0;
    long buffered = 0;
    for (List<KeyedTimer> some : Iterables.partition(takeLingering(), MOST_TIMERS)) {
      Round round = new Round();
      some.forEach(round::take);
      windows += round.firings.size();
      buffered += round.buffered;
      round.run();
    }
    Lingering.Verdict verdict =
        lingering.afterPass(windows, buffered, counts.submitted(member), ticker.exact());
    if (verdict == Lingering.Verdict.SLOW) {
      warnOnce(
          "The step '{}' still has state after the end of its input. The job waits for its timers, for up to 5 minutes without progress.");
    } else if (verdict == Lingering.Verdict.GIVE_UP) {
      warnOnce(
          "The step '{}' has a processing-time timer that keeps setting itself after the end of the input. It is stopped, and what is left in the step's state is dropped.");
      fireEventTime(() -> true);
      for (KeyedTimer expiry : takeLingering()) {
        store.enter(expiry);
        store.clear(expiry.namespace());
        store.leave();
      }
    }
    passDue = IDLE;
  }

  private List<KeyedTimer> takeLingering() {
    List<KeyedTimer> all = new ArrayList<>();
    for (KeyedTimer timer;
        (timer = store.takeTimerBefore(TimeDomain.EVENT_TIME, Long.MAX_VALUE)) != null; ) {
      all.add(timer);
    }
    return all;
  }

  /** The timers of one bundle. */
  private final class Round {
    private record Firing(String family, TimerCodec.Setting timer) {}

    private final Map<Place, Firing> firings = new LinkedHashMap<>();

    /** Sets again what was taken and must wait for a later round. */
    private final List<Runnable> puttingBack = new ArrayList<>();

    /** The windows that end with this bundle. */
    private final List<Place> ending = new ArrayList<>();

    private int taken;
    private long buffered;

    boolean hasRoom() {
      return taken < MOST_TIMERS && puttingBack.size() <= 16 + 2 * firings.size();
    }

    void take(KeyedTimer timer) {
      taken++;
      Place place = new Place(timer.keyIdentity(), timer.window());
      store.enter(timer);
      if (firings.containsKey(place)) {
        putBack(timer, timer.time(), timer.hold());
      } else if (timer.role() == KeyedTimer.Role.EXPIRY) {
        expire(timer, place);
      } else if (timer.domain() != TimeDomain.EVENT_TIME
          || !timer.isSetSince(endMark)
          || loops.allows(timer, isDrained())) {
        fire(timer, place);
      } else {
        warnOnce(
            "The step '{}' has a timer, '{}', that keeps setting itself after the end of the input. It is stopped after {} firings.",
            timer.family(),
            EventTimeLoops.mostFirings(isDrained()));
      }
      store.leave();
    }

    /**
     * A window's event-time timers fire before it ends, and so do all others if the input has
     * ended.
     */
    private void expire(KeyedTimer expiry, Place place) {
      boolean inputEnded = inputWatermark() == EventTime.END;
      List<KeyedTimer> left = store.timersIn(expiry.namespace());
      Optional<KeyedTimer> eventTime =
          left.stream().filter(timer -> timer.domain() == TimeDomain.EVENT_TIME).findFirst();
      if (eventTime.isPresent() && mayFireLate(place, left.size()) && store.take(eventTime.get())) {
        fire(eventTime.get(), place);
        putBack(expiry, expiry.time(), expiry.hold());
      } else if (inputEnded && eventTime.isEmpty() && !left.isEmpty() && store.take(left.get(0))) {
        buffered += store.buffered(expiry.namespace());
        fire(left.get(0), place);
        putBack(expiry, EventTime.END, place.window().maxTimestamp().getMillis());
      } else {
        if (!left.isEmpty() && store.buffered(expiry.namespace()) > 0) {
          warnOnce(
              "The step '{}' had state, and a timer set, when their window expired. Both are dropped. An event-time timer at the window's end can put the state out.");
        }
        endWindow(expiry, place);
      }
    }

    private boolean mayFireLate(Place place, int pending) {
      boolean may =
          overdue.compute(
                  place, (unused, budget) -> (budget == null ? pending + MOST_REPEATS : budget) - 1)
              >= 0;
      if (!may) {
        warnOnce(
            "The step '{}' has a timer that keeps setting itself beyond the end of its window. It is stopped.");
      }
      return may;
    }

    private void endWindow(KeyedTimer expiry, Place place) {
      overdue.remove(place);
      if (expiryFamily.isEmpty()) {
        store.clear(expiry.namespace());
      } else {
        long end = place.window().maxTimestamp().getMillis();
        firings.put(
            place,
            new Firing(
                expiryFamily,
                new TimerCodec.Setting(place.key(), "", place.window(), false, end, end)));
        ending.add(place);
      }
    }

    private void fire(KeyedTimer timer, Place place) {
      firings.put(
          place,
          new Firing(
              timer.family(),
              new TimerCodec.Setting(
                  place.key(), timer.id(), place.window(), false, timer.time(), timer.hold())));
    }

    private void putBack(KeyedTimer timer, long time, long hold) {
      puttingBack.add(
          () -> {
            store.enter(timer.keyIdentity());
            if (timer.role() == KeyedTimer.Role.EXPIRY) {
              store.expireAt(timer.namespace(), time, hold);
            } else {
              timers.setTimer(
                  timer.namespace(),
                  timer.id(),
                  timer.family(),
                  Instant.ofEpochMilli(time),
                  Instant.ofEpochMilli(hold),
                  timer.domain());
              keepUntilExpiry(timer.window());
            }
            store.leave();
          });
    }

    boolean run() throws Exception {
      puttingBack.forEach(Runnable::run);
      if (!firings.isEmpty()) {
        // In the order of time, so a family's timers go together only while no other comes between.
        Encoder out = new Encoder();
        String family = "";
        for (Firing firing : firings.values()) {
          if (!firing.family().equals(family) && out.position() > 0) {
            bundle().addTimers(family, out.takeBytes());
          }
          family = firing.family();
          timerCodec.write(firing.timer(), out);
        }
        bundle().addTimers(family, out.takeBytes());
        endBundle(() -> {});
      }
      for (Place place : ending) {
        store.enter(place.key());
        store.clear(namespaceOf(place.window()));
        store.leave();
      }
      return taken > 0;
    }
  }
}
