package io.streamsbeam.engine.internal.side;

import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.disk.BufferedRows;
import io.streamsbeam.engine.internal.disk.Database;
import io.streamsbeam.engine.internal.disk.Row;
import io.streamsbeam.engine.internal.disk.RowBatch;
import io.streamsbeam.engine.internal.disk.SortedRows;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.engine.internal.spill.SpillSpace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.Materializations;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.Iterables;
import org.jspecify.annotations.Nullable;

/**
 * The pairs of a side input, by key, in a database. A row's key is the hash of the pair's key and a
 * number, since equal keys need not encode alike. The database goes when no view refers to it.
 */
final class DiskIndex implements Materializations.MultimapView<Object, Object>, SortedRows {
  private static final Cleaner CLEANER = Cleaner.create();

  private final Keys keys;
  private final Coder<Object> pairCoder;
  private final Database database;

  DiskIndex(Iterable<Object> pairs, Flow flow, SpillSpace space) {
    this.keys = flow.keys();
    this.pairCoder = flow.coder();
    this.database = space.databases().create();
    CLEANER.register(this, database::close);
    BufferedRows rows = new BufferedRows(database, space.budget().limit());
    Encoder out = new Encoder();
    long number = 0;
    try {
      for (Object pair : pairs) {
        pairCoder.encode(pair, out);
        rows.put(rowKey(keys.identity(Keys.keyOf(pair)).hashCode(), number++), out.takeBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot encode a side input: " + e.getMessage(), e);
    }
    rows.flush();
    database.compact();
    space.reclaimWith(this, database.fileBytes());
  }

  @Override
  public Iterable<Object> get() {
    return () -> {
      Set<Object> ofHash = new HashSet<>();
      Iterable<Object> identities =
          Iterables.transform(
              range(rowKey(0, 0), rowKey(-1, Long.MAX_VALUE)), row -> identityOf(decode(row)));
      return Iterables.transform(
              Iterables.filter(identities, identity -> isFirst(identity, ofHash)), keys::key)
          .iterator();
    };
  }

  @Override
  public Iterable<Object> get(@Nullable Object key) {
    Object identity = keys.identity(key);
    int hash = identity.hashCode();
    Iterable<Object> pairs =
        Iterables.transform(range(rowKey(hash, 0), rowKey(hash, Long.MAX_VALUE)), this::decode);
    return Iterables.transform(
        Iterables.filter(pairs, pair -> identityOf(pair).equals(identity)), Keys::valueOf);
  }

  @Override
  public RowBatch scan(byte[] from, byte[] to, int most) {
    try {
      return database.scan(from, to, most);
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /** Keys of one hash lie together, so only those of the present hash need be remembered. */
  private static boolean isFirst(Object identity, Set<Object> ofHash) {
    if (!ofHash.isEmpty() && ofHash.iterator().next().hashCode() != identity.hashCode()) {
      ofHash.clear();
    }
    return ofHash.add(identity);
  }

  private Object identityOf(Object pair) {
    return keys.identity(Keys.keyOf(pair));
  }

  private Object decode(Row row) {
    try {
      return pairCoder.decode(new Decoder(row.value()));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot decode a side input: " + e.getMessage(), e);
    }
  }

  private static byte[] rowKey(int hash, long number) {
    return ByteBuffer.allocate(Integer.BYTES + Long.BYTES).putInt(hash).putLong(number).array();
  }
}
