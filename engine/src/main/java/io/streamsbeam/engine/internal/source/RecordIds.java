package io.streamsbeam.engine.internal.source;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.beam.sdk.coders.StructuralByteArray;

/** The ids that the channels of one source have lately read, for a source that repeats records. */
public final class RecordIds {
  /** Beam's own deduplication looks back this far. */
  private static final long KEEP_MILLIS = TimeUnit.MINUTES.toMillis(10);

  private static final int ENTRY_BYTES = 112;

  /** When an id was read: by the clock, and after which barrier. */
  private record Seen(long millis, long barrier) {}

  /** When each id was read. The channels share it, and the counts, under the monitor. */
  private final LinkedHashMap<StructuralByteArray, Seen> seen = new LinkedHashMap<>();

  private final int channels;
  private final long mostBytes;
  private long bytes;
  private int saves;

  /**
   * Starts with no ids.
   *
   * @param mostBytes the heap that they may take; beyond it the oldest are forgotten early
   */
  public RecordIds(int channels, long mostBytes) {
    this.channels = channels;
    this.mostBytes = mostBytes;
  }

  /** Notes an id, and tells whether it is new. */
  synchronized boolean add(byte[] id, long passedBarrier) {
    long now = System.currentTimeMillis();
    for (var oldest = seen.entrySet().iterator(); oldest.hasNext(); ) {
      Map.Entry<StructuralByteArray, Seen> entry = oldest.next();
      if (bytes <= mostBytes && entry.getValue().millis() > now - KEEP_MILLIS) {
        break;
      }
      bytes -= ENTRY_BYTES + entry.getKey().getValue().length;
      oldest.remove();
    }
    boolean added =
        seen.putIfAbsent(new StructuralByteArray(id.clone()), new Seen(now, passedBarrier)) == null;
    bytes += added ? ENTRY_BYTES + id.length : 0;
    return added;
  }

  /** Called by every channel; the last one writes the ids that were read before the barrier. */
  synchronized void save(long barrier, Encoder out) throws IOException {
    if (++saves % channels == 0) {
      for (Map.Entry<StructuralByteArray, Seen> id : seen.entrySet()) {
        if (id.getValue().barrier() < barrier) {
          out.writeBlock(id.getKey().getValue());
        }
      }
    }
  }

  /** The ids count as just read, because records return after a restart however long it took. */
  void restore(Decoder in) throws IOException {
    while (in.hasMore()) {
      add(in.readBlock(), 0);
    }
  }
}
