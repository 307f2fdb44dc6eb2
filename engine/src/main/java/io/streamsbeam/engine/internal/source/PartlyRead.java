package io.streamsbeam.engine.internal.source;

import java.io.IOException;
import java.util.List;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * In a checkpoint, a split that could not be cut where its reader stood. A resume reads it again,
 * and skips what had been read.
 */
final class PartlyRead extends BoundedSource<Object> {
  private static final long serialVersionUID = 1;

  final BoundedSource<Object> whole;
  final long records;

  /** Of a sample of those records, in their order. */
  final int fingerprint;

  PartlyRead(BoundedSource<Object> whole, long records, int fingerprint) {
    this.whole = whole;
    this.records = records;
    this.fingerprint = fingerprint;
  }

  @Override
  public List<PartlyRead> split(long desiredBytes, PipelineOptions options) {
    return List.of(this);
  }

  @Override
  public long getEstimatedSizeBytes(PipelineOptions options) throws Exception {
    return whole.getEstimatedSizeBytes(options);
  }

  /** The reader of the whole, which its caller must advance. */
  @Override
  public BoundedReader<Object> createReader(PipelineOptions options) throws IOException {
    return whole.createReader(options);
  }
}
