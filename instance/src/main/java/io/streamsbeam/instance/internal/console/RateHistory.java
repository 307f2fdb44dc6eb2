package io.streamsbeam.instance.internal.console;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/** Follows the rates of running jobs, so that a page has a past to plot as soon as it opens. */
public final class RateHistory {
  /** A job stores its metrics within this time of their changing. */
  private static final long STORING_MILLIS = 1500;

  /** Sampling keeps a running job's entry alive. An ended job's stays for a while. */
  private final Cache<String, Rates> byJob =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofHours(1)).maximumSize(200).build();

  private final Clock clock;

  public RateHistory(Clock clock) {
    this.clock = clock;
  }

  /** Takes a sample, if one is due. */
  public void sample(Job job) {
    if (job.status().state() != JobState.RUNNING) {
      return;
    }
    Rates rates = of(job).or(() -> job.folder().plan().map(Rates::new)).orElse(null);
    long stored = job.metricsMillis();
    if (rates == null || stored == 0) {
      return;
    }
    byJob.put(job.id(), rates);
    // An idle job stores nothing: its counts of then still hold.
    long moment = Math.max(stored, clock.millis() - STORING_MILLIS);
    if (moment - rates.countedMillis() >= Rates.INTERVAL.toMillis()) {
      JobMetrics metrics = job.folder().metrics();
      if (job.metricsMillis() == stored) {
        rates.add(moment, metrics);
      }
    }
  }

  Optional<Rates> of(Job job) {
    return Optional.ofNullable(byJob.getIfPresent(job.id()));
  }
}
