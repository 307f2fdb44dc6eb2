package io.streamsbeam.engine.internal.state;

import io.streamsbeam.engine.internal.checkpoint.CheckpointWriter;
import io.streamsbeam.engine.internal.checkpoint.Recoding;
import io.streamsbeam.engine.internal.checkpoint.Restoration;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.codec.NameTable;
import io.streamsbeam.engine.internal.run.Site;
import java.io.IOException;
import java.util.function.Function;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;
import org.joda.time.Instant;

/**
 * A store in a checkpoint. One that has gone to disk is stored as {@link DiskCheckpoints files},
 * and any other in its operator's section:
 *
 * <pre>
 * store = scope*
 * scope = key namespace (true cell)* false (true timer)* false
 * cell  = name(id) name(timestamp combiner of a hold, else "") block(contents)
 * timer = name(role) name(family) id name(domain) time hold
 * </pre>
 */
public final class StoreCodec {
  private final KeyedStore store;
  private final String id;
  private final int channel;
  private final int width;
  private final DiskCheckpoints files;

  public StoreCodec(KeyedStore store, Site site) {
    this(store, site.id(), site.channel().index(), site.channel().width());
  }

  StoreCodec(KeyedStore store, String id, int channel, int width) {
    this.store = store;
    this.id = id;
    this.channel = channel;
    this.width = width;
    this.files = new DiskCheckpoints(store);
  }

  public void save(CheckpointWriter checkpoint, Encoder out) throws IOException {
    if (store.cache().diskIfOpen() == null) {
      saveWhole(out);
    } else {
      files.save(checkpoint, Restoration.sectionName(id, channel));
    }
    store.pace().noteCheckpoint();
  }

  /** Reads a section to its end, and hands each key to the store that owns it. */
  public void restore(Decoder in, Recoding recoding, Function<Object, KeyedStore> owners)
      throws IOException {
    NameTable names = new NameTable();
    while (in.hasMore()) {
      Scope.Address address =
          new Scope.Address(recoding.readKey(in), store.codec().readNamespace(in));
      Arrival arrival = new Arrival(address, recoding, owners);
      while (in.readBoolean()) {
        String cell = names.read(in);
        String combiner = names.read(in);
        byte[] contents = in.readBlock();
        if (combiner.isEmpty()) {
          arrival.addCell(cell, new StoredCell(contents, null, 0));
        } else {
          arrival.addHold(
              cell,
              TimestampCombiner.valueOf(combiner),
              Instant.ofEpochMilli(new Decoder(contents).readLong()));
        }
      }
      while (in.readBoolean()) {
        KeyedTimer.Name name =
            new KeyedTimer.Name(
                KeyedTimer.Role.valueOf(names.read(in)), names.read(in), in.readString());
        arrival.addTimer(name, TimeDomain.valueOf(names.read(in)), in.readLong(), in.readLong());
      }
      arrival.end();
    }
  }

  /** Takes back this channel's share of the stores that had gone to disk. */
  public void restoreFiles(Restoration from, Function<Object, KeyedStore> owners)
      throws IOException {
    int oldWidth = from.oldWidth();
    for (int old = channel; old < oldWidth; old += width) {
      String section = Restoration.sectionName(from.id(), old);
      if (oldWidth == width && from.recoding().isIdentity()) {
        files.adopt(from, section);
      } else {
        files.dealOut(from, section, owners);
      }
    }
  }

  private void saveWhole(Encoder out) throws IOException {
    NameTable names = new NameTable();
    Encoder block = new Encoder();
    for (Scope scope : store.cache().onHeap()) {
      store.codec().writeAddress(scope.address, out);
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
      for (KeyedTimer timer : scope.timersAndExpiry()) {
        saveTimer(timer, names, out);
      }
      out.writeBoolean(false);
    }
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
}
