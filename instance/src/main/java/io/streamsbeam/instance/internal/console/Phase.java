package io.streamsbeam.instance.internal.console;

import io.streamsbeam.plan.internal.Vitals;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.JobHealth;
import java.time.Duration;
import java.util.function.Supplier;

/** A job's state, told more finely: what has been asked of it, and what ails it. */
enum Phase {
  STARTING,
  RUNNING,
  /** It has died, and its next attempt is coming or starting. */
  RESTARTING,
  /** It runs again, but failed a short while ago. */
  RESTARTED,
  STUCK,
  /** Its JVM lives, but has stopped reporting. */
  SILENT,
  CANCELLING,
  DRAINING,
  STOPPING,
  STOPPED,
  DONE,
  FAILED,
  CANCELLED;

  /** Thrice the longest pause between two reports. */
  private static final Duration SILENCE = Duration.ofSeconds(15);

  private static final Duration RECENTLY = Duration.ofMinutes(10);

  /** The health is read only for a job that has not ended, of which a list has few. */
  static Phase of(JobFolder job, JobState state, Supplier<JobHealth> health, long now) {
    if (state.isTerminal()) {
      return state == JobState.CANCELLED && job.stopped() ? STOPPED : valueOf(state.name());
    } else if (job.files().isRequested(Request.CANCEL)) {
      return CANCELLING;
    } else if (job.files().isRequested(Request.STOP)) {
      return STOPPING;
    } else if (job.files().isRequested(Request.DRAIN)) {
      return DRAINING;
    }
    return unasked(job, state, health.get(), now);
  }

  private static Phase unasked(JobFolder job, JobState state, JobHealth health, long now) {
    JobHealth.LastFailure failure = health.lastFailure();
    boolean failedLately = failure != null && now - failure.failedAt() < RECENTLY.toMillis();
    if (state == JobState.STARTING) {
      return health.restartComing() || failedLately ? RESTARTING : STARTING;
    }
    Vitals vitals = health.vitals();
    if (isSilent(job, health, now)) {
      return SILENT;
    } else if (vitals != null && !vitals.stuck().isEmpty()) {
      return STUCK;
    }
    return failedLately ? RESTARTED : RUNNING;
  }

  /** Just after a resume, the latest report is still that of the attempt before. */
  static boolean isSilent(JobFolder job, JobHealth health, long now) {
    Vitals vitals = health.vitals();
    long begun = job.files().state().toFile().lastModified();
    return vitals != null && now - Math.max(vitals.takenAt(), begun) > SILENCE.toMillis();
  }
}
