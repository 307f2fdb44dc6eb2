package io.streamsbeam.bundle.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.beam.sdk.options.PipelineOptions;

/**
 * The options from which unset {@code ValueProvider}s read. Beam keeps them in a map of the JVM,
 * and never takes any out.
 */
public final class RuntimeOptions {
  /** A {@code main} may still read a value once its job has ended. */
  private static final int ENDED_KEPT = 4;

  /** Option ids, once for each job. Jobs may share their options. */
  private static final List<Long> RUNNING = new ArrayList<>();

  private static final Deque<Long> ENDED = new ArrayDeque<>();

  private RuntimeOptions() {}

  public static synchronized void jobStarts(PipelineOptions options) {
    RUNNING.add(options.getOptionsId());
    OptionInternals.provideValuesFrom(options);
  }

  public static synchronized void jobEnded(PipelineOptions options) {
    Long id = options.getOptionsId();
    RUNNING.remove(id);
    ENDED.add(id);
    if (ENDED.size() > ENDED_KEPT) {
      Long oldest = ENDED.remove();
      if (!RUNNING.contains(oldest) && !ENDED.contains(oldest)) {
        OptionInternals.forgetValuesOf(oldest);
      }
    }
  }
}
