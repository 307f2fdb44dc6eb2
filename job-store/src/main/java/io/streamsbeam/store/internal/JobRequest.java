package io.streamsbeam.store.internal;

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
    @Nullable String overlay,
    Map<String, String> secrets,
    Map<String, String> labels) {

  public static JobRequest of(Path bundle) {
    return new JobRequest(bundle, null, Map.of(), Map.of());
  }

  public JobRequest withOverlay(String json) {
    return new JobRequest(bundle, json, secrets, labels);
  }

  public JobRequest withSecrets(Map<String, String> values) {
    return new JobRequest(bundle, overlay, Map.copyOf(values), labels);
  }

  public JobRequest withLabels(Map<String, String> values) {
    return new JobRequest(bundle, overlay, secrets, Map.copyOf(values));
  }

  @Override
  public String toString() {
    return "the request to start " + bundle;
  }
}
