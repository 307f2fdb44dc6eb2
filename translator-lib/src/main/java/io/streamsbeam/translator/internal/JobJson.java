package io.streamsbeam.translator.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.StartingState;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A job's status and metrics as JSON. Reading a wrong shape throws a runtime exception. */
public final class JobJson {
  private JobJson() {}

  public static JsonObject toJson(JobStatus status) {
    JsonObject json = new JsonObject();
    json.addProperty("id", status.id());
    json.addProperty("name", status.name());
    json.addProperty("context", status.context());
    json.addProperty("state", status.state().name());
    json.add("submitted", toJson(status.submitted()));
    json.add("ended", toJson(status.ended()));
    json.add("failure", toJson(status.failure()));
    return json;
  }

  public static JobStatus status(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return new JobStatus(
        Members.text(json, "id"),
        Members.text(json, "name"),
        Members.text(json, "context"),
        JobState.valueOf(Members.text(json, "state")),
        instant(Members.required(json, "submitted")),
        Members.optional(json, "ended").map(JobJson::instant).orElse(null),
        Members.optional(json, "failure").map(JobJson::failure).orElse(null));
  }

  public static JsonElement toJson(@Nullable Instant time) {
    return time == null
        ? JsonNull.INSTANCE
        : new JsonPrimitive(time.truncatedTo(ChronoUnit.MILLIS).toString());
  }

  public static Instant instant(JsonElement element) {
    return Instant.parse(element.getAsString());
  }

  public static JsonElement toJson(@Nullable JobFailure failure) {
    if (failure == null) {
      return JsonNull.INSTANCE;
    }
    JsonObject json = new JsonObject();
    json.addProperty("step", failure.step());
    json.addProperty("message", failure.message());
    json.addProperty("trace", failure.trace());
    return json;
  }

  public static JobFailure failure(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return new JobFailure(
        Members.textOrNull(json, "step"),
        Members.text(json, "message"),
        Members.text(json, "trace"),
        null);
  }

  public static JsonObject toJson(StartingState state) {
    JsonObject json = new JsonObject();
    json.addProperty("savepoint", state.savepoint());
    json.addProperty("job", state.job());
    json.add("nameMapping", Members.object(state.nameMapping()));
    json.addProperty("dropState", state.dropState());
    return json;
  }

  public static StartingState startingState(JsonElement element) {
    JsonObject json = element.getAsJsonObject();
    return new StartingState(
        Members.textOrNull(json, "savepoint"),
        Members.textOrNull(json, "job"),
        Members.optional(json, "nameMapping").map(Members::textsByName).orElse(Map.of()),
        Members.optional(json, "dropState").map(JsonElement::getAsBoolean).orElse(false));
  }

  /** An object whose one member, {@code metrics}, is an array. */
  public static JsonObject toJson(JobMetrics metrics) {
    JsonObject json = new JsonObject();
    json.add("metrics", Members.array(metrics.metrics(), MetricJson::toJson));
    return json;
  }

  public static JobMetrics metrics(JsonElement element) {
    JsonElement array = Members.required(element.getAsJsonObject(), "metrics");
    return new JobMetrics(
        Members.list(array, MetricJson::metric).stream().flatMap(Optional::stream).toList());
  }
}
