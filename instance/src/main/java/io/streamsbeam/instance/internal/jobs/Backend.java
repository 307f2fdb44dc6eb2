package io.streamsbeam.instance.internal.jobs;

/** What every API works on. */
public record Backend(Jobs jobs, JobStarter submitter, Uploads uploads) {
  public Builds builds() {
    return new Builds(uploads);
  }

  public LogReplies logs() {
    return new LogReplies(uploads);
  }
}
