package io.streamsbeam.instance.internal.jobs;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.translator.context.StartingState;
import io.streamsbeam.translator.internal.JobJson;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A job configuration overlay as a client sent it, parted into what may be stored and secrets. */
final class SubmittedConfig {
  private static final String WHAT = "The job configuration overlay";
  private static final String EXTENSION = "streamsBeam";

  private final JsonObject overlay;
  private final Map<String, String> secrets = new HashMap<>();
  private Optional<String> group = Optional.empty();

  private @Nullable StartingState state;

  private SubmittedConfig(JsonObject overlay) {
    this.overlay = overlay;
  }

  static SubmittedConfig of(JsonObject sent) {
    var config = new SubmittedConfig(sent.deepCopy());
    config.readState();
    config.takeSecrets();
    for (JsonObject one : UserJson.objects(config.overlay, "jobConfigOverlays", WHAT)) {
      config.readJobConfig(UserJson.object(one, "jobConfig", WHAT));
    }
    return config;
  }

  private void readState() {
    JsonObject sent =
        UserJson.object(UserJson.object(overlay, EXTENSION, WHAT), "startingState", WHAT);
    try {
      state = sent.isEmpty() ? null : JobJson.startingState(sent);
    } catch (RuntimeException e) {
      throw Refusal.badRequest(
          "startingState must have either a savepoint or a job, and may have a nameMapping of texts and dropState.");
    }
  }

  private void takeSecrets() {
    JsonObject sent = UserJson.object(UserJson.object(overlay, EXTENSION, WHAT), "secrets", WHAT);
    overlay.remove(EXTENSION);
    for (String name : sent.keySet()) {
      String value = UserJson.text(sent, name, WHAT);
      if (value != null) {
        secrets.put(name, value);
      }
    }
  }

  private void readJobConfig(JsonObject jobConfig) {
    group = Optional.ofNullable(UserJson.text(jobConfig, "jobGroup", WHAT));
    for (JsonObject parameter : UserJson.objects(jobConfig, "submissionParameters", WHAT)) {
      // It names a Java on the hosts of IBM Streams. Here, jobs run on the instance's own.
      if (Overlay.HOST_JAVA.equals(UserJson.text(parameter, "name", WHAT))) {
        jobConfig.getAsJsonArray("submissionParameters").remove(parameter);
      }
    }
  }

  @Nullable StartingState state() {
    return state;
  }

  String overlay() {
    return overlay.toString();
  }

  Map<String, String> secrets() {
    return secrets;
  }

  Optional<String> group() {
    return group;
  }
}
