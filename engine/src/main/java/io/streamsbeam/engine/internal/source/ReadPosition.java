package io.streamsbeam.engine.internal.source;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.EncodedKey;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.BoundedSource;
import org.jspecify.annotations.Nullable;

/** How far a bounded reader has come, and what it must skip to be where a checkpoint left it. */
final class ReadPosition {
  /** The first records are all in the fingerprint, and then one in this many. */
  private static final int SAMPLE_GAP = 1024;

  private static final int FIRST_RECORDS = 16;

  private final Coder<Object> coder;
  private final @Nullable PartlyRead resumed;
  private long records;
  private int fingerprint;

  /** Stands before a split's first record. The coder is that of its records. */
  ReadPosition(BoundedSource<Object> split, Coder<Object> coder) {
    this.coder = coder;
    this.resumed = split instanceof PartlyRead partly ? partly : null;
  }

  boolean isSkipping() {
    return resumed != null && records < resumed.records;
  }

  /** Counts a record, and tells whether it is new. */
  boolean advance(@Nullable Object record) {
    boolean fresh = !isSkipping();
    if (records < FIRST_RECORDS || records % SAMPLE_GAP == 0) {
      fingerprint = 31 * fingerprint + hash(record);
    }
    records++;
    if (resumed != null && records == resumed.records && fingerprint != resumed.fingerprint) {
      throw notRepeated();
    }
    return fresh;
  }

  void noteEnd() {
    if (isSkipping()) {
      throw notRepeated();
    }
  }

  /** What a checkpoint stores of the split, as its reader has it now. */
  BoundedSource<Object> rest(BoundedSource<Object> split) {
    return isSkipping() ? requireNonNull(resumed) : new PartlyRead(split, records, fingerprint);
  }

  private int hash(@Nullable Object record) {

    try {
      Encoder out = new Encoder();
      coder.encode(record, out);
      return EncodedKey.hash(out.array(), 0, (int) out.position());
    } catch (IOException | RuntimeException unencodable) {
      // No fault until the record must be written.
      return 0;
    }
  }

  private static StreamsException notRepeated() {
    return StreamsException.input(
        "The source does not give the records that it gave before the checkpoint, in the same order, so the job cannot go on from the middle of it. Restore its data, or submit the job anew.");
  }
}
