package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Keys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.runners.core.StateInternals;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.sdk.state.State;
import org.apache.beam.sdk.state.StateContext;
import org.apache.beam.sdk.state.TimeDomain;
import org.jspecify.annotations.Nullable;

/**
 * The state and timers of one operator. Work on a key stands between {@link #enter} and {@link
 * #leave}, which forgets whatever was left empty.
 */
public final class KeyedStore implements StateInternals {
  private static final KeyedTimer.Name EXPIRY = new KeyedTimer.Name(KeyedTimer.Role.EXPIRY, "", "");

  private static final int MOST_COMPARED = 6;

  private final Keys keys;
  private final Map<Scope.Address, Scope> scopes = new HashMap<>();
  private final Map<TimeDomain, TimerQueue> queues = new EnumMap<>(TimeDomain.class);
  private final Holds holds = new Holds();
  private final List<Scope> touched = new ArrayList<>();

  private Object keyIdentity = this;

  private long timersSet;

  public KeyedStore(Keys keys) {
    this.keys = keys;
    for (TimeDomain domain : TimeDomain.values()) {
      queues.put(domain, new TimerQueue());
    }
  }

  /** Enters a key, given its {@link Keys#identity}. */
  public void enter(Object identity) {
    keyIdentity = identity;
  }

  /** Enters the key of a timer that was taken. Timers of one key may be entered together. */
  public void enter(KeyedTimer timer) {

    keyIdentity = timer.keyIdentity();
    touch(timer.scope);
  }

  public void leave() {
    for (int i = 0; i < touched.size(); i++) {
      Scope scope = touched.get(i);
      scope.touched = false;
      if (!scope.isNeeded()) {
        scopes.remove(scope.address, scope);
        if (scope.expiry != null) {
          delete(scope.expiry);
        }
      }
    }
    touched.clear();
  }

  @Override
  public @Nullable Object getKey() {
    return keys.key(keyIdentity);
  }

  @Override
  public <T extends State> T state(
      StateNamespace namespace, StateTag<T> tag, StateContext<?> context) {
    Scope scope = scope(namespace);
    Cell cell = scope.cell(tag.getId());
    if (cell == null || cell instanceof StoredCell) {
      Cell bound = (Cell) tag.getSpec().bind(tag.getId(), new CellBinder(holds, context));
      if (cell instanceof StoredCell stored) {
        stored.copyTo(bound);
      }
      scope.put(tag.getId(), bound);
      cell = bound;
    }
    return unchecked(cell);
  }

  /** The earliest time that a trigger or a timer holds. */
  public long hold() {
    return holds.earliest();
  }

  /** The time of the domain's first timer; the largest {@code long} if there is none. */
  public long nextTimer(TimeDomain domain) {
    KeyedTimer first = queue(domain).first();
    return first == null ? Long.MAX_VALUE : first.time;
  }

  /** Removes the domain's first timer, if it is before the given time. */
  public @Nullable KeyedTimer takeTimerBefore(TimeDomain domain, long now) {
    KeyedTimer first = queue(domain).first();
    if (first == null || first.time >= now) {
      return null;
    }
    delete(first);
    return first;
  }

  /** The present key's timers in a window, earliest first. */
  public List<KeyedTimer> timersIn(StateNamespace namespace) {
    return scope(namespace).listTimers().stream()
        .sorted(Comparator.comparingLong(KeyedTimer::time))
        .toList();
  }

  /** The elements that the present key keeps in a window's bags, sets, maps and lists. */
  public long buffered(StateNamespace namespace) {
    return Arrays.stream(scope(namespace).cells).mapToLong(Cell::size).sum();
  }

  /** A mark in the order in which timers are set, for {@link KeyedTimer#isSetSince}. */
  public long mark() {
    return timersSet;
  }

  /** Removes a timer, and tells whether it was still set. */
  public boolean take(KeyedTimer timer) {
    boolean pending = timer.queueIndex >= 0;
    if (pending) {
      delete(timer);
    }
    return pending;
  }

  /** Makes sure that the present key has a timer that ends its window. */
  public void expireAt(StateNamespace namespace, long time, long hold) {
    Scope scope = scope(namespace);
    if (scope.expiry == null) {
      setTimer(scope, EXPIRY, TimeDomain.EVENT_TIME, time, hold);
    }
  }

  public void sortAt(StateNamespace namespace, long time, long hold) {
    KeyedTimer.Name name = new KeyedTimer.Name(KeyedTimer.Role.SORT, "", "");
    setTimer(scope(namespace), name, TimeDomain.EVENT_TIME, time, hold);
  }

  /** Forgets all that the present key has in a window. */
  public void clear(StateNamespace namespace) {
    Scope scope = scope(namespace);
    scope.listTimers().forEach(this::delete);
    if (scope.expiry != null) {
      delete(scope.expiry);
    }
    scope.dropCells();
  }

  void setTimer(Scope scope, KeyedTimer.Name name, TimeDomain domain, long time, long hold) {
    KeyedTimer timer = scope.timers == null ? null : scope.timers.get(name);
    if (timer == null) {
      timer = new KeyedTimer(scope, name, domain);
      if (name.role() == KeyedTimer.Role.EXPIRY) {
        scope.expiry = timer;
      } else {
        scope.timers = scope.timers == null ? new HashMap<>(2) : scope.timers;
        scope.timers.put(name, timer);
      }
    } else if (timer.time == time && timer.hold == hold) {
      return;
    } else {
      holds.remove(timer.hold);
    }
    timer.time = time;
    timer.hold = hold;
    timer.sequence = timersSet++;
    holds.add(hold);
    queue(timer.domain).place(timer);
  }

  void deleteTimer(Scope scope, KeyedTimer.Name name) {
    KeyedTimer timer = scope.timers == null ? null : scope.timers.get(name);
    if (timer != null) {
      delete(timer);
    }
  }

  @SuppressWarnings("ReferenceEquality") // Only saves a look-up.
  Scope scope(StateNamespace namespace) {
    // A key is usually in few namespaces, and comparing them costs less than hashing one.
    for (int i = Math.min(touched.size(), MOST_COMPARED) - 1; i >= 0; i--) {
      StateNamespace known = touched.get(i).address.namespace();
      if (known == namespace || known.equals(namespace)) {
        return touched.get(i);
      }
    }
    Scope.Address address = new Scope.Address(keyIdentity, namespace);
    Scope scope = scopes.get(address);
    if (scope == null) {
      scope = new Scope(address);
      scopes.put(address, scope);
    }
    touch(scope);
    return scope;
  }

  Collection<Scope> scopes() {
    return scopes.values();
  }

  Holds holds() {
    return holds;
  }

  Keys keys() {
    return keys;
  }

  private void touch(Scope scope) {

    if (!scope.touched) {
      scope.touched = true;
      touched.add(scope);
    }
  }

  private void delete(KeyedTimer timer) {
    queue(timer.domain).remove(timer);
    holds.remove(timer.hold);
    if (timer.role() == KeyedTimer.Role.EXPIRY) {
      timer.scope.expiry = null;
    } else {
      requireNonNull(timer.scope.timers).remove(timer.name);
    }
  }

  private TimerQueue queue(TimeDomain domain) {
    return requireNonNull(queues.get(domain));
  }
}
