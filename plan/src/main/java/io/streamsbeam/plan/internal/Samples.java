package io.streamsbeam.plan.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Elements that a step has put out, as text that is safe to show. */
public record Samples(String step, List<Element> elements) {
  /**
   * One element.
   *
   * @param output its tag, if the step has several outputs
   */
  public record Element(String value, String timestamp, String window, @Nullable String output) {}

  public Samples {
    elements = List.copyOf(elements);
  }
}
