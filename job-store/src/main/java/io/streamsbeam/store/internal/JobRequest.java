package io.streamsbeam.store.internal;

import io.streamsbeam.translator.context.StartingState;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A bundle to start as a detached job.
 *
 * @param overlay the job configuration overlay as JSON
 * @param secrets pipeline options that must not be stored, by name
 * @param labels stored in the job's record
 */
public record JobRequest(
    Path bundle,
    String overlay,
    Map<String, String> secrets,
    Map<String, String> labels,
    @Nullable StartingState state) {
  @Override
  public String toString() {
    return "the request to start " + bundle;
  }
}
