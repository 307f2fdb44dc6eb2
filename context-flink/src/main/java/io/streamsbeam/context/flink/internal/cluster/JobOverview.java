package io.streamsbeam.context.flink.internal.cluster;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.streamsbeam.translator.context.JobState;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A line of the cluster's list of jobs, which unlike a job's own pages is never stale. */
record JobOverview(
    String id, String name, JobState state, Instant submitted, @Nullable Instant ended) {

  static List<JobOverview> all(FlinkRest rest) {
    return rest.get(
        "/jobs/overview",
        json ->
            json.getAsJsonObject().getAsJsonArray("jobs").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .map(JobOverview::of)
                .toList());
  }

  private static JobOverview of(JsonObject job) {
    JobState state = state(job.get("state").getAsString());
    JsonObject tasks = job.getAsJsonObject("tasks");
    if (state == JobState.RUNNING
        && job.get("state").getAsString().equals("RUNNING")
        && tasks.get("running").getAsInt() + tasks.get("finished").getAsInt() == 0) {
      state = JobState.STARTING;
    }
    return new JobOverview(
        job.get("jid").getAsString(),
        job.get("name").getAsString(),
        state,
        Instant.ofEpochMilli(job.get("start-time").getAsLong()),
        state.isTerminal() ? Instant.ofEpochMilli(job.get("end-time").getAsLong()) : null);
  }

  /** A job that is failing, restarting or suspended has not ended. */
  static JobState state(String flinkState) {
    return switch (flinkState) {
      case "INITIALIZING", "CREATED" -> JobState.STARTING;
      case "FINISHED" -> JobState.DONE;
      case "FAILED" -> JobState.FAILED;
      case "CANCELED" -> JobState.CANCELLED;
      default -> JobState.RUNNING;
    };
  }
}
