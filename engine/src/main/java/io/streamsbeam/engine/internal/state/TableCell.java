package io.streamsbeam.engine.internal.state;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.disk.Row;
import io.streamsbeam.engine.internal.element.Keys;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * A cell whose entries are found by a key, as {@link Keys} compares it. They are either all on the
 * heap, or each in a row under its encoded key.
 */
abstract class TableCell<K, V> extends PagedCell {
  private static final int ENTRY_BYTES = 96;

  private final Keys keys;
  private final Coder<V> valueCoder;
  private final Sizes sizes;
  private Map<Object, KV<K, V>> table = new LinkedHashMap<>();

  TableCell(Coder<K> keyCoder, Coder<V> valueCoder, Sizes sizes) {
    this.keys = new Keys(unchecked(keyCoder));
    this.valueCoder = valueCoder;
    this.sizes = sizes;
  }

  public final void remove(K key) {
    if (pages == null) {
      table.remove(keys.identity(key));
      return;
    }
    byte[] rowKey = rowKey(key);
    byte[] row = pages.get(rowKey);
    if (row != null) {
      delete(pages, new Row(rowKey, row));
    }
  }

  final @Nullable KV<K, V> find(K key) {
    if (pages == null) {
      return table.get(keys.identity(key));
    }
    byte[] row = pages.get(rowKey(key));
    return row == null ? null : entryOf(row);
  }

  final void store(K key, @Nullable V value) {
    if (pages == null) {
      Object identity = keys.identity(key);
      KV<K, V> entry = KV.of(unchecked(keys.key(identity)), value);
      table.put(identity, entry);
      sizes.estimate(entry);
      return;
    }
    Row row = rowOf(KV.of(key, value));
    if (pages.get(row.key()) == null) {
      pages.count++;
    }
    pages.put(row.key(), row.value());
  }

  /** Notes that the value of an entry that was found has been changed in place. */
  final void changed(KV<K, V> entry) {
    if (pages == null) {
      sizes.estimate(entry);
    } else {
      store(entry.getKey(), entry.getValue());
    }
  }

  /** A copy, so that the cell may change while a DoFn iterates. */
  final <T> Iterable<T> list(Function<KV<K, V>, T> part) {
    return pages == null
        ? table.values().stream().map(part).toList()
        : pages.copy(pages.all(), in -> part.apply(readEntry(in)));
  }

  @Override
  final int sizeOnHeap() {
    return table.size();
  }

  @Override
  final void clearHeap() {
    table = new LinkedHashMap<>();
  }

  @Override
  final long weight() {
    return ENTRY_BYTES + table.size() * (ENTRY_BYTES + sizes.mean());
  }

  @Override
  final boolean canPage() {
    return keys.encodesEqualKeysAlike();
  }

  @Override
  final void copyTo(Pages rows) {
    for (KV<K, V> entry : table.values()) {
      Row row = rowOf(entry);
      rows.put(row.key(), row.value());
    }
    rows.count += table.size();
  }

  @Override
  final void save(Encoder out) throws IOException {
    out.writeLong(table.size());
    for (KV<K, V> entry : table.values()) {
      writeEntry(entry, out);
    }
  }

  @Override
  final void restore(Decoder in) throws IOException {
    for (long left = in.readLong(); left > 0; left--) {
      store(unchecked(keys.coder().decode(in)), valueCoder.decode(in));
    }
  }

  /** Bypasses the table, which decodes the keys that it has encoded. */
  @Override
  final byte[] recode(byte[] saved) {
    return Bytes.of(
        out -> {
          Decoder in = new Decoder(saved);
          long count = in.readLong();
          out.writeLong(count);
          for (long left = count; left > 0; left--) {
            writeEntry(readEntry(in), out);
          }
        });
  }

  @Override
  final Row recode(Row row) {
    return rowOf(entryOf(row.value()));
  }

  private byte[] rowKey(K key) {
    return Bytes.of(
        out -> {
          // A DoFn may look up null, though the coder has no form for it.
          out.writeBoolean(key != null);
          if (key != null) {
            keys.coder().encode(key, out);
          }
        });
  }

  private Row rowOf(KV<K, V> entry) {
    return new Row(
        rowKey(entry.getKey()),
        Bytes.of(
            out -> {
              out.writeLong(1);
              writeEntry(entry, out);
            }));
  }

  private KV<K, V> entryOf(byte[] row) {
    return Bytes.read(
        row,
        in -> {
          in.readLong();
          return readEntry(in);
        });
  }

  private void writeEntry(KV<K, V> entry, Encoder out) throws IOException {
    keys.coder().encode(entry.getKey(), out);
    valueCoder.encode(entry.getValue(), out);
  }

  private KV<K, V> readEntry(Decoder in) throws IOException {
    return KV.of(unchecked(keys.coder().decode(in)), valueCoder.decode(in));
  }
}
