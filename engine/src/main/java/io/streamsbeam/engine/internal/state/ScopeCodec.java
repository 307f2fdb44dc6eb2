package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.spill.EncodedValues;
import java.io.IOException;
import java.util.List;
import org.apache.beam.runners.core.StateNamespace;
import org.apache.beam.runners.core.StateNamespaces;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;

/**
 * A scope as a row on disk:
 *
 * <pre>
 * key   = 0 key namespace
 * value = (true cell)* false (true timer)* false pages(of timers)
 * cell  = id "" block(contents) pages size | id combiner time number(in the index)
 * timer = role family id domain time hold number indexed
 * </pre>
 */
final class ScopeCodec {
  // Their places in these lists are stored.
  static final List<TimeDomain> DOMAINS =
      List.of(
          TimeDomain.EVENT_TIME,
          TimeDomain.PROCESSING_TIME,
          TimeDomain.SYNCHRONIZED_PROCESSING_TIME);
  static final List<KeyedTimer.Role> ROLES =
      List.of(KeyedTimer.Role.SORT, KeyedTimer.Role.USER, KeyedTimer.Role.EXPIRY);

  private static final int GLOBAL_NAMESPACE = -2;
  private static final int WINDOW_NAMESPACE = -1;

  private final Keys keys;
  private final Coder<BoundedWindow> windows;
  private final Schedule schedule;

  ScopeCodec(Keys keys, Coder<BoundedWindow> windows, Schedule schedule) {
    this.keys = keys;
    this.windows = windows;
    this.schedule = schedule;
  }

  byte[] rowKey(Scope.Address address) {
    return Bytes.of(
        out -> {
          out.write(DiskStore.SCOPES);
          writeAddress(address, out);
        });
  }

  /** Reads a {@link #rowKey}. */
  Scope.Address readAddress(Decoder in) throws IOException {
    return readAddress(in, keys::read);
  }

  Scope.Address readAddress(Decoder in, EncodedValues.Reader<Object> key) throws IOException {
    in.skipNBytes(1);
    return new Scope.Address(key.read(in), readNamespace(in));
  }

  void writeAddress(Scope.Address address, Encoder out) throws IOException {
    keys.write(address.keyIdentity(), out);
    if (address.namespace() instanceof StateNamespaces.WindowNamespace<?> window) {
      out.writeLong(WINDOW_NAMESPACE);
      windows.encode(window.getWindow(), out);
    } else if (address.namespace()
        instanceof StateNamespaces.WindowAndTriggerNamespace<?> trigger) {
      out.writeLong(trigger.getTriggerIndex());
      windows.encode(trigger.getWindow(), out);
    } else {
      out.writeLong(GLOBAL_NAMESPACE);
    }
  }

  StateNamespace readNamespace(Decoder in) throws IOException {
    int kind = (int) in.readLong();
    return switch (kind) {
      case GLOBAL_NAMESPACE -> StateNamespaces.global();
      case WINDOW_NAMESPACE -> StateNamespaces.window(windows, windows.decode(in));
      default -> StateNamespaces.windowAndTrigger(windows, windows.decode(in), kind);
    };
  }

  /** Writes a scope whose timers are indexed, and indexes its holds. */
  void write(Scope scope, Encoder out) throws IOException {
    Encoder block = new Encoder();
    for (int i = 0; i < scope.cells.length; i++) {
      Cell cell = scope.cells[i];
      if (cell.holdsNothing()) {
        continue;
      }
      out.writeBoolean(true);
      out.writeString(scope.ids[i]);
      if (cell instanceof HoldCell hold) {
        out.writeString(hold.getTimestampCombiner().name());
        hold.save(out);
        out.writeLong(hold.index());
      } else {
        out.writeString("");
        cell.save(block);
        out.moveBlock(block);
        Pages.write(cell.pages(), out);
        out.writeLong(cell.size());
      }
    }
    out.writeBoolean(false);
    for (KeyedTimer timer : scope.timersAndExpiry()) {
      out.writeBoolean(true);
      writeTimer(timer, out);
    }
    out.writeBoolean(false);
    Pages.write(scope.timerPages, out);
  }

  /** Reads a scope, and leaves its timers and holds in the index. */
  Scope read(Scope.Address address, DiskStore disk, Decoder in) throws IOException {
    Scope scope = new Scope(address);
    while (in.readBoolean()) {
      String id = in.readString();
      String combiner = in.readString();
      if (combiner.isEmpty()) {
        scope.put(id, new StoredCell(in.readBlock(), Pages.read(disk, in), in.readLong()));
      } else {
        HoldCell hold = new HoldCell(TimestampCombiner.valueOf(combiner), schedule);
        hold.restoreIndexed(in.readLong(), in.readLong());
        scope.put(id, hold);
      }
    }
    while (in.readBoolean()) {
      scope.add(readTimer(scope, in));
    }
    scope.timerPages = Pages.read(disk, in);
    return scope;
  }

  static void writeName(KeyedTimer.Name name, Encoder out) throws IOException {
    out.writeLong(ROLES.indexOf(name.role()));
    out.writeString(name.family());
    out.writeString(name.id());
  }

  static KeyedTimer.Name readName(Decoder in) throws IOException {
    return new KeyedTimer.Name(ROLES.get((int) in.readLong()), in.readString(), in.readString());
  }

  static void writeTimer(KeyedTimer timer, Encoder out) throws IOException {
    writeName(timer.name, out);
    out.writeLong(DOMAINS.indexOf(timer.domain));
    out.writeLong(timer.time);
    out.writeLong(timer.hold);
    out.writeLong(timer.sequence);
    out.writeBoolean(timer.indexed);
  }

  static KeyedTimer readTimer(Scope scope, Decoder in) throws IOException {
    KeyedTimer timer = new KeyedTimer(scope, readName(in), DOMAINS.get((int) in.readLong()));
    timer.time = in.readLong();
    timer.hold = in.readLong();
    timer.sequence = in.readLong();
    timer.indexed = in.readBoolean();
    return timer;
  }
}
