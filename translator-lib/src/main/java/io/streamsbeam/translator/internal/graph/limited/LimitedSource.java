package io.streamsbeam.translator.internal.graph.limited;

import io.streamsbeam.plan.internal.Unrepeatable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.values.ValueWithRecordId;

/** The first records of an unbounded source, up to a number and a time. */
final class LimitedSource<T> extends BoundedSource<ValueWithRecordId<T>> implements Unrepeatable {
  private static final long serialVersionUID = 1;

  /** Only its ratio to the desired size of a split means anything: that is the width. */
  private static final long NOMINAL_BYTES = 1 << 30;

  /** As in Beam: a few records are not divided, since a part might never get its share. */
  private static final long RECORDS_PER_SPLIT = 10_000;

  private final UnboundedSource<T, ?> source;
  private final long records;
  private final long millis;

  LimitedSource(UnboundedSource<T, ?> source, long records, long millis) {
    this.source = source;
    this.records = records;
    this.millis = millis;
  }

  boolean requiresDeduping() {
    return source.requiresDeduping();
  }

  Coder<T> recordCoder() {
    return source.getOutputCoder();
  }

  @Override
  public List<LimitedSource<T>> split(long desiredBytes, PipelineOptions options) throws Exception {
    long width = (NOMINAL_BYTES - 1) / Math.max(1, desiredBytes) + 1;
    List<? extends UnboundedSource<T, ?>> parts =
        source.split((int) Math.min(width, records / RECORDS_PER_SPLIT + 1), options);
    List<LimitedSource<T>> splits = new ArrayList<>();
    for (UnboundedSource<T, ?> part : parts) {
      long share = records / parts.size() + (splits.size() < records % parts.size() ? 1 : 0);
      splits.add(new LimitedSource<>(part, share, millis));
    }
    return splits;
  }

  @Override
  public long getEstimatedSizeBytes(PipelineOptions options) {
    return NOMINAL_BYTES;
  }

  @Override
  public Coder<ValueWithRecordId<T>> getOutputCoder() {
    return ValueWithRecordId.ValueWithRecordIdCoder.of(recordCoder());
  }

  @Override
  public BoundedReader<ValueWithRecordId<T>> createReader(PipelineOptions options)
      throws IOException {
    return new LimitedReader<>(this, source.createReader(options, null), records, millis);
  }
}
