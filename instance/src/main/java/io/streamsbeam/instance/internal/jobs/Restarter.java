package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.instance.internal.jobs.Job.Secrets;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobLauncher;
import io.streamsbeam.store.internal.Restarts;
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
    JobFolder folder = job.folder();
    if (!job.isOwn() || Instant.MAX.equals(due.get(job.id()))) {
      return;
    }
    if (folder.awaitsRestart()) {
      restartWhenDue(job);
      return;
    }
    due.remove(job.id());
    JobState state = job.status().state();
    Restarts restarts = Restarts.of(folder);
    if (state.isTerminal()) {
      if (folder.died() && restarts.finalAttempt() != folder.attempt()) {
        LOG.warn("Job {} has died, and has no restart left.", job.id());
        restarts.givenUpAt(folder.attempt()).storeFor(folder);
      }
      job.secretsFile().delete();
    } else if (state == JobState.RUNNING && restarts.areForgivenAt(clock.millis())) {
      Restarts.NONE.storeFor(folder);
    }
  }

  private void restartWhenDue(Job job) {
    Instant now = clock.instant();
    Instant time = due.get(job.id());
    if (time == null) {
      Restarts restarts = Restarts.of(job.folder());
      Duration pause = restarts.pause();
      LOG.info(
          "Job {} has died. Restart {} comes in {} s.",
          job.id(),
          restarts.count() + 1,
          pause.toSeconds());
      due.put(job.id(), now.plus(pause));
    } else if (!now.isBefore(time)) {
      due.put(job.id(), Instant.MAX);
      starts.execute(() -> jobs.exclusively(job, () -> restart(job)));
    }
  }

  private void restart(Job job) {
    try {
      if (job.folder().awaitsRestart()) {
        resume(job);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Job {} could not be restarted: {}", job.id(), e.getMessage());
    } finally {
      due.remove(job.id());
    }
  }

  private void resume(Job job) throws IOException {
    Restarts restarts = Restarts.of(job.folder());
    try {
      launcher.resume(job.folder(), job.secretsFile().read().map(Secrets::values).orElse(Map.of()));
    } finally {
      // Counted afterwards, or the job would look failed while its last restart begins.
      restarts.madeAt(clock.millis()).storeFor(job.folder());
    }
  }
}
