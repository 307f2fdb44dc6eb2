package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.instance.internal.jobs.Job.Restarts;
import io.streamsbeam.instance.internal.jobs.Job.Secrets;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.translator.context.JobState;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Restarts the instance's checkpointed jobs when they die. What it needs is in the job folders, so
 * it carries on after a reboot.
 */
public final class Restarter {
  private static final Logger LOG = LoggerFactory.getLogger(Restarter.class);
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
  private static final int MOST_DOUBLINGS = 6;

  /** A job that has run this long since its last restart gets all of its restarts back. */
  private static final Duration STEADY = Duration.ofMinutes(10);

  private final Jobs jobs;
  private final JobLauncher launcher;
  private final Executor starts;
  private final Clock clock;

  /** By job id, when its restart is due. {@link Instant#MAX} while the restart is under way. */
  private final Map<String, Instant> due = new ConcurrentHashMap<>();

  public Restarter(Jobs jobs, JobLauncher launcher, Executor starts, Clock clock) {
    this.jobs = jobs;
    this.launcher = launcher;
    this.starts = starts;
    this.clock = clock;
  }

  /** Does what the job needs now. */
  public void check(Job job) throws IOException {
    if (!job.isOwn() || Instant.MAX.equals(due.get(job.id()))) {
      return;
    }
    if (job.awaitsRestart()) {
      restartWhenDue(job);
      return;
    }
    due.remove(job.id());
    JobState state = job.status().state();
    Restarts restarts = job.restarts();
    if (state.isTerminal()) {
      if (job.died() && !job.isGivenUp()) {
        LOG.warn("Job {} has died, and has no restart left.", job.id());
        job.restartsFile().write(restarts.givenUpAt(job.folder().attempt()));
      }
      job.secretsFile().delete();
    } else if (state == JobState.RUNNING
        && restarts.count() > 0
        && clock.millis() - restarts.lastMillis() > STEADY.toMillis()) {
      job.restartsFile().delete();
    }
  }

  private void restartWhenDue(Job job) {
    Instant now = clock.instant();
    Instant time = due.get(job.id());
    if (time == null) {
      int count = job.restarts().count();
      Duration pause = FIRST_PAUSE.multipliedBy(1L << Math.min(count, MOST_DOUBLINGS));
      LOG.info(
          "Job {} has died. Restart {} comes in {} s.", job.id(), count + 1, pause.toSeconds());
      due.put(job.id(), now.plus(pause));
    } else if (!now.isBefore(time)) {
      due.put(job.id(), Instant.MAX);
      starts.execute(() -> jobs.exclusively(job, () -> restart(job)));
    }
  }

  private void restart(Job job) {
    try {
      if (job.awaitsRestart()) {
        resume(job);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Job {} could not be restarted: {}", job.id(), e.getMessage());
    } finally {
      due.remove(job.id());
    }
  }

  private void resume(Job job) throws IOException {
    int count = job.restarts().count() + 1;
    try {
      launcher.resume(job.folder(), job.secretsFile().read().map(Secrets::values).orElse(Map.of()));
    } finally {
      // Counted afterwards, or the job would look failed while its last restart begins.
      job.restartsFile().write(new Restarts(count, clock.millis(), 0));
    }
  }
}
