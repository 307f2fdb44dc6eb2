package io.streamsbeam.engine.internal.disk;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.collect.AbstractIterator;
import org.jspecify.annotations.Nullable;

/** Rows in the order of their keys, as unsigned bytes. */
public interface SortedRows {
  Comparator<byte[]> ORDER = Arrays::compareUnsigned;

  /** Reads about so many rows from the start of a range, which leaves out its end. */
  RowBatch scan(byte[] from, byte[] to, int most);

  /** Reads a range batch by batch, so rows that were passed may be changed meanwhile. */
  default Iterable<Row> range(byte[] from, byte[] to) {
    return () ->
        new AbstractIterator<>() {
          private Iterator<Row> rows = Collections.emptyIterator();
          private byte @Nullable [] next = from;
          private int most = 2;

          @Override
          protected @Nullable Row computeNext() {
            while (!rows.hasNext()) {
              if (next == null) {
                return endOfData();
              }
              RowBatch batch = scan(next, to, most);
              most = Math.min(8 * most, 1024);
              rows = batch.rows().iterator();
              next = batch.next();
            }
            return rows.next();
          }
        };
  }
}
