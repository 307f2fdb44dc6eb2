package io.streamsbeam.instance.internal.http;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import org.jspecify.annotations.Nullable;

/** Builds a JSON object field by field, in order. A null value leaves its field out. */
public final class Fields {
  private static final Gson GSON = new Gson();

  private final JsonObject object = new JsonObject();

  private Fields() {}

  public static Fields of(String name, @Nullable Object value) {
    return new Fields().and(name, value);
  }

  public Fields and(String name, @Nullable Object value) {
    if (value != null) {
      object.add(name, GSON.toJsonTree(value));
    }
    return this;
  }

  public JsonObject json() {
    return object;
  }
}
