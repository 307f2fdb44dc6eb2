package io.streamsbeam.translator.internal;

import org.apache.beam.sdk.options.PipelineOptions;

/** Scio and some connectors need a {@code tempLocation}. They make folders of their own in it. */
public final class DefaultTempLocation {
  private DefaultTempLocation() {}

  /** Gives this machine's temporary folder to options that name none. */
  public static void set(PipelineOptions options) {
    if (options.getTempLocation() == null) {
      options.setTempLocation(folder());
    }
  }

  public static boolean isSetIn(PipelineOptions options) {
    return folder().equals(options.getTempLocation());
  }

  private static String folder() {
    return System.getProperty("java.io.tmpdir");
  }
}
