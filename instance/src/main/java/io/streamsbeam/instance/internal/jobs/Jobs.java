package io.streamsbeam.instance.internal.jobs;

import com.google.common.util.concurrent.Striped;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.JobFolders;
import io.streamsbeam.store.internal.Overdue;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import java.util.function.Predicate;
import org.eclipse.jetty.http.HttpStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The jobs on this machine: those submitted to the instance, and LOCAL ones. */
public final class Jobs {
  private static final Logger LOG = LoggerFactory.getLogger(Jobs.class);

  private final JobFolders folders;

  private final Striped<Lock> locks = Striped.lazyWeakLock(1024);

  public Jobs(JobFolders folders) {
    this.folders = folders;
  }

  /** Oldest first. */
  List<Job> list() {
    return folders.list().stream().map(this::of).toList();
  }

  /** Describes each job, oldest first. One that is damaged, or is being removed, hides no other. */
  public <T> List<T> describe(Function<Job, T> description) {
    return describe(id -> true, description);
  }

  <T> List<T> describe(Predicate<String> wantedIds, Function<Job, T> description) {
    List<T> described = new ArrayList<>();
    for (String id : folders.ids().stream().map(String::valueOf).filter(wantedIds).toList()) {
      try {
        open(id).map(description).ifPresent(described::add);
      } catch (StreamsException e) {
        LOG.debug("Job {} is left out: {}", id, e.getMessage());
      }
    }
    return described;
  }

  private Optional<Job> open(String id) {
    return folders.find(id).map(this::of);
  }

  public Job find(String id) {
    return open(id)
        .orElseThrow(
            () -> Refusal.notFound("This instance has no job " + UserText.quote(id) + "."));
  }

  Job of(JobFolder folder) {
    return new Job(folder);
  }

  /** Stops the job for good, also while it waits for a restart. */
  public void cancel(Job job) {
    exclusively(
        job,
        () -> {
          if (!job.status().state().isTerminal()) {
            job.folder().cancel();
          }
        });
  }

  /** Kills a job's JVM that ignores a request to cancel, as the command {@code cancel} does. */
  public static void enforceCancel(Job job, Instant now) throws IOException {
    if (Overdue.is(job.folder(), now) && Overdue.kill(job.folder())) {
      LOG.warn("The JVM of job {} did not answer a cancel, and has been killed.", job.id());
    }
  }

  public void drain(Job job) {
    exclusively(
        job,
        () -> {
          if (job.folder().awaitsRestart()) {
            throw new Refusal(
                HttpStatus.CONFLICT_409,
                "Job " + job.id() + " waits for a restart. Drain it once it runs, or cancel it.");
          }
          job.folder().drain();
        });
  }

  /** Like {@link #cancel}, after a last checkpoint. */
  public void stop(Job job) {
    exclusively(
        job,
        () -> {
          if (!job.status().state().isTerminal()) {
            job.folder().stop();
          }
        });
  }

  /** Keeps a restart from undoing a request to stop. */
  void exclusively(Job job, Runnable action) {
    Lock lock = locks.get(job.id());
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
