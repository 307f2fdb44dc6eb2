package io.streamsbeam.translator.context;

import org.jspecify.annotations.Nullable;

/**
 * One metric of one step.
 *
 * @param step the step's full name in the pipeline
 * @param committed the value over finished bundles only; null when the context does not tell
 */
public record JobMetric(
    String step,
    String namespace,
    String name,
    MetricValue attempted,
    @Nullable MetricValue committed) {

  /** Whether the runtime keeps this metric, rather than the application. */
  public boolean isSystem() {
    return namespace.startsWith("com.ibm.streams");
  }

  /** The name as Streams shows it: {@code NS::NAME}. */
  public String qualifiedName() {
    return namespace + "::" + name;
  }
}
