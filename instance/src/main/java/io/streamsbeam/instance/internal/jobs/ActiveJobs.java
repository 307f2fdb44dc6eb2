package io.streamsbeam.instance.internal.jobs;

import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Picks the jobs worth a look from a list that may hold thousands of ended ones. An ended job
 * changes only by a file being replaced in its folder, which the folder's time shows. For one
 * thread.
 */
public final class ActiveJobs {
  /** More than the coarsest file system's clock tick, within which a change would not show. */
  private static final long SETTLING_MILLIS = 3000;

  private record Stamp(Path folder, long changedMillis) {
    static Stamp of(Path folder) {
      return new Stamp(folder, folder.toFile().lastModified());
    }
  }

  private final Jobs jobs;
  private final Clock clock;
  private final Map<String, Stamp> settled = new HashMap<>();

  public ActiveJobs(Jobs jobs, Clock clock) {
    this.jobs = jobs;
    this.clock = clock;
  }

  /** The jobs that have not ended. One that has is given at least once more. */
  public List<Job> list() {
    settled.values().removeIf(stamp -> !stamp.equals(Stamp.of(stamp.folder())));
    return jobs.describe(id -> !settled.containsKey(id), this::settleIfOver);
  }

  private Job settleIfOver(Job job) {
    Stamp stamp = Stamp.of(job.folder().path());
    if (clock.millis() - stamp.changedMillis() > SETTLING_MILLIS
        && job.status().state().isTerminal()) {
      settled.put(job.id(), stamp);
    }
    return job;
  }
}
