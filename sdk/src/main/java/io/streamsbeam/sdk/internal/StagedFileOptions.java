package io.streamsbeam.sdk.internal;

import java.util.Map;
import org.apache.beam.sdk.options.Hidden;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** Set by the runner: where the job's JVM finds the staged files. */
@Hidden
public interface StagedFileOptions extends PipelineOptions {
  /** By destination: a {@code file:} URI, or else the name of a resource on the class path. */
  @Nullable Map<String, String> getStagedFiles();

  void setStagedFiles(@Nullable Map<String, String> locations);
}
