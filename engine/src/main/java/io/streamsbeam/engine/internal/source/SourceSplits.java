package io.streamsbeam.engine.internal.source;

import java.util.List;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.Source;
import org.apache.beam.sdk.io.UnboundedSource;
import org.apache.beam.sdk.options.PipelineOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks sources for as many parts as their step has channels. */
public final class SourceSplits {
  private static final Logger LOG = LoggerFactory.getLogger(SourceSplits.class);
  private static final long BYTES_IF_SIZE_UNKNOWN = 64 << 20;

  private SourceSplits() {}

  public static List<Source<Object>> of(Source<Object> source, int width, PipelineOptions options)
      throws Exception {
    if (source instanceof BoundedSource<Object> bounded) {
      long size = estimatedSize(bounded, options);
      long desired = size > 0 ? (size - 1) / width + 1 : BYTES_IF_SIZE_UNKNOWN;
      return List.copyOf(bounded.split(desired, options));
    }
    return List.copyOf(((UnboundedSource<Object, ?>) source).split(width, options));
  }

  private static long estimatedSize(BoundedSource<?> source, PipelineOptions options) {
    try {
      return source.getEstimatedSizeBytes(options);
    } catch (Exception e) {
      // If the source cannot be read at all, splitting it says so.
      LOG.debug("The source does not tell its size", e);
      return 0;
    }
  }
}
