package io.streamsbeam.store.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.JobJson;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The latest run of a job: {@code state.json}.
 *
 * @param number 1, and one more for each resume or restart
 * @param pid the process that runs it, once there is one
 */
public record Attempt(
    int number,
    JobState state,
    @Nullable Long pid,
    @Nullable Instant ended,
    @Nullable Ending ending,
    @Nullable JobFailure failure) {

  /** What ended a run, where its state does not tell. */
  public enum Ending {
    /** The job's input was bad, so it never ran. */
    REFUSED,
    /** Its process was told to terminate. */
    SUSPENDED,
    /** It was asked to stop. Unless it failed, its last checkpoint holds all that it has done. */
    STOPPED,
    /** It failed before it had taken over the state that it was to start with. */
    ABORTED
  }

  static Attempt starting(int number) {
    return new Attempt(number, JobState.STARTING, null, null, null, null);
  }

  public Attempt runningAs(long process) {
    return new Attempt(number, JobState.RUNNING, process, null, null, null);
  }

  /** The next attempt of the same process, while it waits for its restart. */
  public Attempt restarting() {
    return new Attempt(number + 1, JobState.STARTING, pid, null, null, null);
  }

  /** Whether its launcher must still wait for its process to start it. */
  public boolean unstarted() {
    return state == JobState.STARTING && pid == null;
  }

  public Attempt endedAs(
      JobState finalState, Instant time, @Nullable Ending how, @Nullable JobFailure why) {
    return new Attempt(number, finalState, pid, time, how, why);
  }

  public Attempt failedWith(String message, Instant time, @Nullable Ending how) {
    return endedAs(JobState.FAILED, time, how, new JobFailure(null, message, "", null));
  }

  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.addProperty("attempt", number);
    json.addProperty("state", state.name());
    json.addProperty("pid", pid);
    json.add("ended", JobJson.toJson(ended));
    json.addProperty("ending", ending == null ? null : ending.name());
    json.add("failure", JobJson.toJson(failure));
    return json;
  }

  static Attempt of(JsonObject json) {
    return new Attempt(
        Members.required(json, "attempt").getAsInt(),
        JobState.valueOf(Members.text(json, "state")),
        Members.optional(json, "pid").map(JsonElement::getAsLong).orElse(null),
        Members.optional(json, "ended").map(JobJson::instant).orElse(null),
        Members.optional(json, "ending").map(how -> Ending.valueOf(how.getAsString())).orElse(null),
        Members.optional(json, "failure").map(JobJson::failure).orElse(null));
  }
}
