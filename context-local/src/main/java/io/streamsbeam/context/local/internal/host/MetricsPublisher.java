package io.streamsbeam.context.local.internal.host;

import io.streamsbeam.context.local.internal.monitor.JobBeans;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.StoredHealth;
import io.streamsbeam.store.internal.StoredMetrics;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.internal.JobHealth;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import javax.management.MBeanServerFactory;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows a job's metrics and vitals outside its JVM: in its folder and through JMX. For one thread.
 */
final class MetricsPublisher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MetricsPublisher.class);

  private static final Duration PERIOD = Duration.ofSeconds(1);

  private static final Duration MOST_PAUSE = Duration.ofSeconds(5);

  /** A job with very many metrics shows them less often, to spare its cores. */
  private static final int PAUSE_PER_WORK = 20;

  /** Starting JMX would slow a bounded job noticeably, unless it has run this long already. */
  private static final Duration LONG_JOB = Duration.ofSeconds(10);

  private final JobFolder job;
  private final long started = System.nanoTime();
  private long due = started;
  private JobMetrics stored = JobMetrics.NONE;
  private boolean warned;
  private @Nullable JobBeans beans;

  MetricsPublisher(JobFolder job) {
    this.job = job;
  }

  void publishWhenDue(RunningJob running) {
    if (System.nanoTime() - due < 0) {
      return;
    }
    if (beans == null && isJmxWanted()) {
      beans =
          new JobBeans(ManagementFactory.getPlatformMBeanServer(), job.id(), job.record().name());
    }
    long begun = System.nanoTime();
    JobMetrics metrics = EngineTerms.metrics(running);
    Vitals vitals = running.vitals();
    store(metrics, vitals);
    if (beans != null) {
      beans.update(metrics, healthOf(vitals));
    }
    // The first time loads classes, and tells nothing of the next.
    long work = due == started ? 0 : System.nanoTime() - begun;
    due = begun + Math.max(PERIOD.toNanos(), Math.min(work * PAUSE_PER_WORK, MOST_PAUSE.toNanos()));
  }

  /** A server exists as soon as the application or a monitor has asked for one. */
  private boolean isJmxWanted() {
    return !job.record().bounded()
        || System.nanoTime() - started > LONG_JOB.toNanos()
        || !MBeanServerFactory.findMBeanServer(null).isEmpty();
  }

  private @Nullable JobHealth healthOf(Vitals vitals) {
    try {
      return new StoredHealth(job).with(vitals);
    } catch (StreamsException unreadable) {
      return null;
    }
  }

  void store(JobMetrics metrics, Vitals vitals) {
    try {
      if (!metrics.equals(stored)) {
        StoredMetrics.write(job.files().metrics(), metrics);
        stored = metrics;
      }
      new StoredHealth(job).store(vitals);
    } catch (IOException e) {
      if (!warned) {
        warned = true;
        LOG.warn("Cannot store the job's metrics in {}: {}", job.path(), e.toString());
      }
    }
  }

  @Override
  public void close() {
    if (beans != null) {
      beans.close();
    }
  }
}
