package io.streamsbeam.sdk.internal;

import org.apache.beam.sdk.options.PipelineOptions;

/** The checks on elements that the user asked for. */
public record Enforcement(boolean immutability, boolean encodability) {
  /**
   * Reads the options without calling their getters, which would bind DirectRunner's default of
   * true. Beam tells whether an option is bound only in its text form.
   */
  public static Enforcement of(PipelineOptions options) {
    String bound = options.toString();
    return new Enforcement(
        bound.contains("\n  enforceImmutability: true\n"),
        bound.contains("\n  enforceEncodability: true\n"));
  }
}
