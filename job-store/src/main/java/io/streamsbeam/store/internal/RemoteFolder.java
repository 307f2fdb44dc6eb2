package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.store.internal.process.ProcessLock;
import io.streamsbeam.store.internal.remote.DrainRequest;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobJson;
import java.io.IOException;
import java.util.Map;

/** Where a job of another context went, and what was last known of it. */
public final class RemoteFolder extends StoredJob {
  /**
   * What {@code job.json} holds.
   *
   * @param embedded whether the job lives in the process that submitted it, so that no server can
   *     be asked. That process keeps the folder true.
   */
  record Stored(JobStatus status, Map<String, String> connection, boolean embedded) {
    JsonObject toJson() {
      JsonObject json = JobJson.toJson(status);
      json.add("connection", Members.object(connection));
      json.addProperty("embedded", embedded);
      return json;
    }

    static Stored of(JsonObject json) {
      return new Stored(
          JobJson.status(json),
          Members.textsByName(Members.required(json, "connection")),
          Members.required(json, "embedded").getAsBoolean());
    }
  }

  private final Stored opened;

  RemoteFolder(JobFiles files, Stored opened) {
    super(files);
    this.opened = opened;
  }

  @Override
  public String id() {
    return opened.status().id();
  }

  @Override
  public Map<String, String> connection() {
    return opened.connection();
  }

  /** Whether this folder, rather than a server, is the way to the job. */
  public boolean embedded() {
    return opened.embedded();
  }

  /** Unless the job is {@link #embedded}, it may have moved on since. */
  @Override
  public JobStatus status() {
    try {
      // In this order, since the job's process stores the final state before it lets go.
      boolean gone = embedded() && !ProcessLock.isHeld(files.runLock());
      JobStatus last = StoredJson.read(files.record(), Stored::of).status();
      if (!gone || last.state().isTerminal()) {
        return last;
      }
      return new JobStatus(
          last.id(),
          last.name(),
          last.context(),
          JobState.FAILED,
          last.submitted(),
          files.lastWritten(),
          new JobFailure(null, "The job's process ended before the job did.", "", null));
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /** Returns once the job's context has accepted, and throws its refusal. */
  @Override
  public void drain() {
    try {
      new DrainRequest(files).ask(this);
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }

  /** Stores what the job itself has told. */
  public void update(JobStatus status) throws IOException {
    StoredJson.write(files.record(), new Stored(status, connection(), embedded()).toJson());
  }

  @Override
  public void remove() {
    try {
      files.delete();
    } catch (IOException e) {
      throw files.unusable(e);
    }
  }
}
