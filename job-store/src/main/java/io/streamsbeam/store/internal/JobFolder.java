package io.streamsbeam.store.internal;

import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.PlanJson;
import io.streamsbeam.store.internal.Attempt.Ending;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.process.Death;
import io.streamsbeam.store.internal.process.ProcessLock;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** A job on this machine, as any process sees it through its folder. */
public final class JobFolder extends StoredJob {
  public static final String CONTEXT = "LOCAL";

  /** The store logs as a context, so that the trace component Streams covers it. */
  public static final String LOGGER = "io.streamsbeam.context.store";

  private final JobRecord record;

  JobFolder(JobFiles files, JobRecord record) {
    super(files);
    this.record = record;
  }

  /** The job in this folder; empty if there is none, or none yet. */
  public static Optional<JobFolder> open(Path folder) {
    JobFiles files = new JobFiles(folder);
    try {
      JobFolder job = new JobFolder(files, StoredJson.read(files.record(), JobRecord::of));
      job.stored();
      return Optional.of(job);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw JobFiles.unusable(folder, e);
    }
  }

  @Override
  public String id() {
    return files.folder().getFileName().toString();
  }

  public Path path() {
    return files.folder();
  }

  public JobRecord record() {
    return record;
  }

  public Map<String, String> labels() {
    return record.labels();
  }

  @Override
  public JobStatus status() {
    return statusOf(current());
  }

  public JobStatus statusOf(Attempt attempt) {
    return new JobStatus(
        id(),
        record.name(),
        CONTEXT,
        attempt.state(),
        record.submitted(),
        attempt.ended(),
        attempt.failure());
  }

  /** The latest attempt as it was stored, whether or not its process still lives. */
  public Attempt stored() throws IOException {
    // A new job has no such file yet, which saves it one wait for the disk.
    return Files.exists(files.state())
        ? StoredJson.read(files.state(), Attempt::of)
        : Attempt.starting(1);
  }

  private Attempt current() {
    try {
      Attempt attempt = stored();
      // The locks are probed in the order in which they are handed over.
      while (!attempt.state().isTerminal()
          && !ProcessLock.isHeld(files.startLock())
          && !ProcessLock.isHeld(files.runLock())) {
        // The job may have ended well between the reading and the probes.
        Attempt again = stored();
        if (again.equals(attempt)) {
          return attempt.failedWith(Death.explain(this), files.lastWritten(), null);
        }
        attempt = again;
      }
      return attempt;
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /** 1, and one more for each resume. */
  public int attempt() {
    return current().number();
  }

  /** The id of the job's process while it runs. */
  public OptionalLong pid() {
    Attempt attempt = current();
    Long pid = attempt.pid();
    return pid == null || attempt.state().isTerminal()
        ? OptionalLong.empty()
        : OptionalLong.of(pid);
  }

  /** Whether it has been asked to cancel or to drain since it last started. */
  public boolean stopRequested() {
    return files.isRequested(Request.CANCEL) || files.isRequested(Request.DRAIN);
  }

  /** Whether it ended because its process was told to terminate. */
  public boolean suspended() {
    return current().ending() == Ending.SUSPENDED;
  }

  public boolean resumable() {
    JobState state = current().state();
    return record.checkpointed()
        && state.isTerminal()
        && state != JobState.DONE
        && Files.exists(files.bundle());
  }

  /** The job's steps and stages, once it has started. */
  public Optional<Plan> plan() {
    try {
      return Optional.of(StoredJson.read(files.plan(), PlanJson::plan));
    } catch (NoSuchFileException noneYet) {
      return Optional.empty();
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /** The position after the last byte of the log. */
  public long logEnd() {
    try {
      return new RotatedLog(files.log()).end();
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  @Override
  public void remove() {
    try (JobClaim claim = JobClaim.ended(this)) {
      claim.job().files().delete();
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }
}
