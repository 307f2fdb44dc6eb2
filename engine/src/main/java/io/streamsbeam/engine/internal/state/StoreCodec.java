package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.NameTable;
import io.streamsbeam.engine.internal.element.Keys;
import java.io.IOException;
import java.util.function.Function;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;

/**
 * A store in a checkpoint:
 *
 * <pre>
 * store = scope*
 * scope = key namespace (true cell)* false (true timer)* false
 * cell  = name(id) name(timestamp combiner of a hold, else "") block(contents)
 * timer = name(role) name(family) id name(domain) time hold
 * </pre>
 */
public final class StoreCodec {
  private static final int GLOBAL_NAMESPACE = -2;
  private static final int WINDOW_NAMESPACE = -1;

  private final KeyedStore store;
  private final Coder<BoundedWindow> windows;

  public StoreCodec(KeyedStore store, Coder<BoundedWindow> windows) {
    this.store = store;
    this.windows = windows;
  }

  public void save(Encoder out) throws IOException {
    NameTable names = new NameTable();
    Encoder block = new Encoder();

    for (Scope scope : store.scopes()) {
      store.keys().write(scope.address.keyIdentity(), out);
      saveNamespace(scope.address.namespace(), out);
      for (int i = 0; i < scope.cells.length; i++) {
        Cell cell = scope.cells[i];
        if (!cell.holdsNothing()) {
          out.writeBoolean(true);
          names.write(scope.ids[i], out);
          names.write(cell instanceof HoldCell hold ? hold.getTimestampCombiner().name() : "", out);
          cell.save(block);
          out.moveBlock(block);
        }
      }
      out.writeBoolean(false);
      for (KeyedTimer timer : scope.listTimers()) {
        saveTimer(timer, names, out);
      }
      if (scope.expiry != null) {
        saveTimer(scope.expiry, names, out);
      }
      out.writeBoolean(false);
    }
  }

  /** Reads to the end of the stream, and hands each key to the store that owns it. */
  public void restore(Decoder in, Function<Object, KeyedStore> owners) throws IOException {
    NameTable names = new NameTable();
    Keys keys = store.keys();
    while (in.hasMore()) {
      Object key = keys.read(in);
      KeyedStore target = owners.apply(key);
      target.enter(key);
      Scope scope = target.scope(restoreNamespace(in));
      while (in.readBoolean()) {
        scope.put(names.read(in), restoreCell(names.read(in), target.holds(), in));
      }
      while (in.readBoolean()) {
        KeyedTimer.Name name =
            new KeyedTimer.Name(
                KeyedTimer.Role.valueOf(names.read(in)), names.read(in), in.readString());
        target.setTimer(
            scope, name, TimeDomain.valueOf(names.read(in)), in.readLong(), in.readLong());
      }
      target.leave();
    }
  }

  private static Cell restoreCell(String combiner, Holds holds, Decoder in) throws IOException {
    StoredCell stored = new StoredCell();
    stored.restore(in);
    if (combiner.isEmpty()) {
      return stored;
    }
    // A hold must take effect before anything asks for it.
    HoldCell hold = new HoldCell(TimestampCombiner.valueOf(combiner), holds);
    stored.copyTo(hold);
    return hold;
  }

  private static void saveTimer(KeyedTimer timer, NameTable names, Encoder out) throws IOException {
    out.writeBoolean(true);
    names.write(timer.role().name(), out);
    names.write(timer.family(), out);
    out.writeString(timer.id());
    names.write(timer.domain().name(), out);
    out.writeLong(timer.time());
    out.writeLong(timer.hold());
  }

  private void saveNamespace(StateNamespace namespace, Encoder out) throws IOException {
    if (namespace instanceof StateNamespaces.WindowNamespace<?> window) {
      out.writeLong(WINDOW_NAMESPACE);
      windows.encode(window.getWindow(), out);
    } else if (namespace instanceof StateNamespaces.WindowAndTriggerNamespace<?> trigger) {
      out.writeLong(trigger.getTriggerIndex());
      windows.encode(trigger.getWindow(), out);
    } else {
      out.writeLong(GLOBAL_NAMESPACE);
    }
  }

  private StateNamespace restoreNamespace(Decoder in) throws IOException {
    int kind = (int) in.readLong();
    return switch (kind) {
      case GLOBAL_NAMESPACE -> StateNamespaces.global();
      case WINDOW_NAMESPACE -> StateNamespaces.window(windows, windows.decode(in));
      default -> StateNamespaces.windowAndTrigger(windows, windows.decode(in), kind);
    };
  }
}
