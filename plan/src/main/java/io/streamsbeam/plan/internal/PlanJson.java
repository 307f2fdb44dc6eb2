package io.streamsbeam.plan.internal;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;

/**
 * A job's plan as JSON. The components of the plan's records name its members, and so are part of
 * the format.
 */
public final class PlanJson {
  private static final Gson GSON = new Gson();

  private PlanJson() {}

  public static JsonObject toJson(Plan plan) {
    return GSON.toJsonTree(plan).getAsJsonObject();
  }

  /** A wrong shape throws a runtime exception. */
  public static Plan plan(JsonElement element) {
    JsonObject json = element.getAsJsonObject().deepCopy();
    json.asMap().putIfAbsent("stages", new JsonArray());
    json.asMap().putIfAbsent("nodes", new JsonArray());
    return GSON.fromJson(json, Plan.class);
  }
}
