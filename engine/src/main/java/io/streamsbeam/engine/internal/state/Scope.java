package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.beam.runners.core.StateNamespace;
import org.jspecify.annotations.Nullable;

/** The cells and timers of one key in one namespace, which is a window or a trigger within one. */
final class Scope {
  private static final String[] NO_IDS = {};
  private static final Cell[] NO_CELLS = {};

  /** Finds a scope. The key's identity is that of {@link Keys#identity}. */
  record Address(Object keyIdentity, StateNamespace namespace) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Address that
          && keyIdentity.equals(that.keyIdentity)
          && namespace.equals(that.namespace);
    }

    /**
     * Spreads the namespace, as consecutive keys in consecutive windows would otherwise collide.
     */
    @Override
    public int hashCode() {
      return keyIdentity.hashCode() + namespace.hashCode() * 0x9E3779B9;
    }
  }

  final Address address;

  /** A DoFn declares few states, so a search is quicker than a table. */
  String[] ids = NO_IDS;

  Cell[] cells = NO_CELLS;
  @Nullable Map<KeyedTimer.Name, KeyedTimer> timers;

  /** Ends the scope with its window. Alone it keeps the scope only if it holds the watermark. */
  @Nullable KeyedTimer expiry;

  boolean touched;

  Scope(Address address) {
    this.address = address;
  }

  @Nullable Cell cell(String id) {
    for (int i = 0; i < ids.length; i++) {
      if (ids[i].equals(id)) {
        return cells[i];
      }
    }
    return null;
  }

  void put(String id, Cell cell) {
    int index = Arrays.asList(ids).indexOf(id);
    if (index < 0) {
      index = ids.length;
      ids = Arrays.copyOf(ids, index + 1);
      cells = Arrays.copyOf(cells, index + 1);
      ids[index] = id;
    }
    cells[index] = cell;
  }

  List<KeyedTimer> listTimers() {
    return timers == null ? List.of() : List.copyOf(timers.values());
  }

  void dropCells() {
    ids = NO_IDS;
    cells = NO_CELLS;
  }

  boolean isNeeded() {
    for (Cell cell : cells) {
      if (!cell.holdsNothing()) {
        return true;
      }
    }
    return (timers != null && !timers.isEmpty())
        || (expiry != null && expiry.hold() < EventTime.END);
  }
}
