package io.streamsbeam.translator.internal;

import io.streamsbeam.plan.internal.Samples;
import java.time.Duration;

/** A job on our own engine, which can say why it is slow, stuck or failed. */
public interface Diagnosable {
  int MOST_SAMPLES = 100;

  /** The longest wait for samples, and the longest recording. */
  Duration LONGEST_LOOK = Duration.ofMinutes(1);

  JobHealth health();

  /**
   * Waits for the next elements that a step puts out, and returns those that came in time.
   *
   * @param step a step's full name, a part of its path that no other has, or a composite's name
   */
  Samples sample(String step, int count, Duration wait);

  /**
   * Records a running job, and returns an HTML page. Of one that has ended, it is the last page.
   */
  String flameGraph(Duration recording);
}
