package io.streamsbeam.instance.internal.jobs;

import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.translator.context.JobStatus;
import java.util.Map;

/** A job on this machine, as the instance sees it. */
public final class Job {

  static final String GROUP = "instance.group";
  static final String IDEMPOTENCY_KEY = "instance.idempotencyKey";

  /** The file {@code secrets.json}: the options that the job's own record leaves out, by name. */
  record Secrets(Map<String, String> values) {}

  private final JobFolder folder;

  Job(JobFolder folder) {
    this.folder = folder;
  }

  public String id() {
    return folder.id();
  }

  public JobFolder folder() {
    return folder;
  }

  public JobStatus status() {
    return folder.status();
  }

  public String startedBy() {
    return folder.labels().getOrDefault(JobFolder.STARTED_BY, System.getProperty("user.name"));
  }

  public String group() {
    return folder.labels().getOrDefault(GROUP, "default");
  }

  /** When the job last stored its metrics; 0 if it has not yet. */
  public long metricsMillis() {
    return folder.files().metrics().toFile().lastModified();
  }

  /** Whether it was submitted to the instance, rather than started as a LOCAL job. */
  boolean isOwn() {
    return folder.belongsToInstance();
  }

  RecordFile<Secrets> secretsFile() {
    return new RecordFile<>(folder.path().resolve("secrets.json"), Secrets.class);
  }
}
