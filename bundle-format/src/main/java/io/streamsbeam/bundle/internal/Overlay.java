package io.streamsbeam.bundle.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.TraceLevel;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.internal.TraceLevels;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A job configuration overlay of IBM Streams. Members that mean nothing here are passed on. */
public final class Overlay {
  /** A parameter with this before an option's name sets that option. */
  public static final String OPTION_PREFIX = "streamsBeam.";

  private static final String OVERLAYS = "jobConfigOverlays";
  private static final String CONFIG = "jobConfig";
  private static final String NAME = "jobName";
  private static final String TRACING = "tracing";
  private static final String PARAMETERS = "submissionParameters";

  /** The parameter that names a Java on the hosts of IBM Streams. */
  public static final String HOST_JAVA = "hostJava";

  /** The overlay of a new bundle. */
  public static final Overlay DEFAULT =
      parse(
          """
          {"jobConfigOverlays": [{"jobConfig": {},
            "deploymentConfig": {"parallelRegionConfig": {"fusionType": "channelIsolation"}}}]}
          """);

  private final JsonObject json;
  private final @Nullable String jobName;
  private final @Nullable TraceLevel tracing;
  private final Map<String, String> parameters = new LinkedHashMap<>();

  private Overlay(JsonObject json, String what) {
    this.json = json;
    JsonObject config = config(json, what);
    refuseMisspelt(config, what, NAME, TRACING, PARAMETERS);
    jobName = UserText.given(UserJson.text(config, NAME, what));
    String level = UserText.given(UserJson.text(config, TRACING, what));
    tracing = level == null ? null : TraceLevels.level(level, "In " + what + ", tracing");
    for (JsonObject parameter : UserJson.objects(config, PARAMETERS, what)) {
      refuseMisspelt(parameter, what, "name", "value");
      String name = UserText.given(UserJson.text(parameter, "name", what));
      String value = UserJson.text(parameter, "value", what);
      if (name == null || !parameter.has("value")) {
        throw StreamsException.input(
            "In " + what + ", each of " + PARAMETERS + " needs a \"name\" and a \"value\".");
      }
      if (value != null && parameters.put(name, value) != null) {
        throw StreamsException.input(
            what + " repeats the parameter " + quote(name) + ". Keep one of the two.");
      }
    }
  }

  public static Overlay read(Path file) {
    String what = "the job configuration";
    return new Overlay(UserJson.read(file, what), what + " " + quote(file));
  }

  public static Overlay parse(String text) {
    String what = "the job configuration";
    return new Overlay(UserJson.parse(text, what), what);
  }

  /** The one job configuration in the JSON, which gets an empty one if it has none. */
  private static JsonObject config(JsonObject json, String what) {
    refuseMisspelt(json, what, OVERLAYS);
    List<JsonObject> overlays = UserJson.objects(json, OVERLAYS, what);
    if (overlays.size() > 1 || (!json.isEmpty() && !json.has(OVERLAYS))) {
      throw StreamsException.input(
          what + " must hold one overlay: {\"jobConfigOverlays\":[{\"jobConfig\":{...}}]}.");
    }
    JsonObject overlay = overlays.isEmpty() ? new JsonObject() : overlays.get(0);
    refuseMisspelt(overlay, what, CONFIG);
    JsonObject config = UserJson.object(overlay, CONFIG, what);
    overlay.add(CONFIG, config);
    json.add(OVERLAYS, Members.array(List.of(overlay), one -> one));
    return config;
  }

  /** Such a key would otherwise be passed on in silence, like the many that we do not know. */
  private static void refuseMisspelt(JsonObject object, String what, String... known) {
    List<String> names = List.of(known);
    for (String key : object.keySet()) {
      String suggestion = names.contains(key) ? "" : UserChoice.suggestion(key, names);
      if (!suggestion.isEmpty()) {
        throw StreamsException.input(
            what + " has the unknown key " + quote(key) + "." + suggestion);
      }
    }
  }

  public @Nullable String jobName() {
    return jobName;
  }

  public @Nullable TraceLevel tracing() {
    return tracing;
  }

  public Map<String, String> parameters() {
    return Collections.unmodifiableMap(parameters);
  }

  /** This overlay as JSON, with these values in place of its own. */
  public String toJson(String name, TraceLevel level, Map<String, String> values) {
    JsonObject copy = json.deepCopy();
    JsonObject config = config(copy, "the job configuration");
    config.addProperty(NAME, name);
    config.addProperty(TRACING, level.name().toLowerCase(Locale.ROOT));
    JsonArray array = new JsonArray();
    values.forEach((key, value) -> array.add(Members.object(Map.of("name", key, "value", value))));
    config.add(PARAMETERS, array);
    return copy.toString();
  }
}
