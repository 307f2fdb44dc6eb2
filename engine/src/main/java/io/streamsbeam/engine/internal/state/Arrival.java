package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.checkpoint.Recoding;
import java.util.HashMap;
import java.util.Optional;
import java.util.function.Function;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.sdk.state.StateContexts;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.joda.time.Instant;

/**
 * One scope on its way from a checkpoint into the store that owns its key, as new code keeps it.
 */
final class Arrival {
  /** So many of one scope's timers are taken before the store may make room. */
  private static final int TIMERS_AT_ONCE = 4096;

  private final KeyedStore store;
  private final StateNamespace namespace;
  private final Recoding recoding;
  private long timers;

  Arrival(Scope.Address address, Recoding recoding, Function<Object, KeyedStore> owners) {
    this.store = owners.apply(address.keyIdentity());
    this.namespace = address.namespace();
    this.recoding = recoding;
    store.enter(address.keyIdentity());
  }

  void addCell(String id, StoredCell cell) {
    if (!recoding.keepsState(id)) {
      return;
    }
    Optional<StateSpec<?>> migration = recoding.migrating(id);
    Pages pages = cell.pages();
    if (pages != null) {
      pages =
          pages.moveTo(
              store.cache().disk(),
              row -> migration.map(spec -> bind(id, spec).recode(row)).orElse(row));
    }
    byte[] bytes = migration.map(spec -> bind(id, spec).recode(cell.bytes)).orElse(cell.bytes);
    store.scope(namespace).put(id, new StoredCell(bytes, pages, cell.size()));
  }

  void addHold(String id, TimestampCombiner combiner, Instant time) {
    HoldCell hold = new HoldCell(combiner, store.schedule());
    store.scope(namespace).put(id, hold);
    hold.add(time);
  }

  void addTimer(KeyedTimer.Name name, TimeDomain domain, long time, long hold) {
    if (recoding.keepsTimer(name.family(), name.id())) {
      store.setTimer(store.scope(namespace), name, domain, time, hold);
      if (++timers % TIMERS_AT_ONCE == 0) {
        store.leave();
      }
    }
  }

  void end() {
    store.leave();
  }

  private Cell bind(String id, StateSpec<?> spec) {
    return (Cell)
        spec.bind(
            id, new CellBinder(store.schedule(), new HashMap<>(), StateContexts.nullContext()));
  }
}
