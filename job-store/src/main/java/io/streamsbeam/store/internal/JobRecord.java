package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.translator.internal.JobJson;
import java.time.Instant;
import java.util.Map;

/**
 * What was submitted: {@code job.json}, of which only a resume changes the setup.
 *
 * @param bounded whether the job ends by itself
 * @param checkpointed whether the job takes checkpoints, and so keeps its bundle
 * @param labels whatever the submitter wants to find again
 */
public record JobRecord(
    String name,
    Instant submitted,
    boolean bounded,
    boolean checkpointed,
    Map<String, String> labels,
    JobSetup setup) {

  JobRecord with(JobSetup changed) {
    return new JobRecord(name, submitted, bounded, checkpointed, labels, changed);
  }

  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.addProperty("name", name);
    json.add("submitted", JobJson.toJson(submitted));
    json.addProperty("bounded", bounded);
    json.addProperty("checkpointed", checkpointed);
    json.add("labels", Members.object(labels));
    json.add("setup", setup.toJson());
    return json;
  }

  static JobRecord of(JsonObject json) {
    return new JobRecord(
        Members.text(json, "name"),
        JobJson.instant(Members.required(json, "submitted")),
        Members.required(json, "bounded").getAsBoolean(),
        Members.required(json, "checkpointed").getAsBoolean(),
        Members.textsByName(Members.required(json, "labels")),
        JobSetup.of(Members.required(json, "setup").getAsJsonObject()));
  }
}
