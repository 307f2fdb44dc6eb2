package io.streamsbeam.base.internal;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;

/** Records as JSON, with a member for each component. A wrong shape is a runtime exception. */
public final class RecordJson {
  private static final Gson GSON = new GsonBuilder().serializeNulls().create();

  private RecordJson() {}

  public static JsonObject toJson(Record value) {
    return GSON.toJsonTree(value).getAsJsonObject();
  }

  public static <T extends Record> T read(JsonElement json, Class<T> type) {
    return GSON.fromJson(json.getAsJsonObject(), type);
  }
}
