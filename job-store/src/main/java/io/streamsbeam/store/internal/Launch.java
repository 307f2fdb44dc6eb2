package io.streamsbeam.store.internal;

import java.util.List;
import java.util.Map;

/**
 * How to start a job's own JVM, this time.
 *
 * @param attached whether the job shares this process's output and its fate
 * @param secrets pipeline options that are not stored, by name
 */
public record Launch(boolean attached, List<String> jvmOptions, Map<String, String> secrets) {
  @Override
  public String toString() {
    return "a launch with " + jvmOptions;
  }
}
