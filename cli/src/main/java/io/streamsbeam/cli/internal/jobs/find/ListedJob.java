package io.streamsbeam.cli.internal.jobs.find;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import org.jspecify.annotations.Nullable;

/**
 * A job in a list.
 *
 * @param current false if its server could not be asked, so that the status is the last one known
 * @param folder its folder, if it runs on this machine
 * @param remembered the record of where it went, if this machine sent it to another context
 */
public record ListedJob(
    JobStatus status,
    boolean current,
    @Nullable JobFolder folder,
    @Nullable RemoteFolder remembered) {

  public static ListedJob of(JobHandle job) {
    return new ListedJob(job.status(), true, job instanceof JobFolder own ? own : null, null);
  }

  /** The state's name, or {@code UNKNOWN}. */
  public String state() {
    return current ? status.state().name() : "UNKNOWN";
  }

  ListedJob told(JobStatus now) {
    return new ListedJob(now, true, folder, remembered);
  }
}
