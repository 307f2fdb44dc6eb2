package io.streamsbeam.base.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonPrimitive;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Members of the JSON that we wrote ourselves. A wrong shape is a runtime exception. */
public final class Members {
  private Members() {}

  public static JsonElement required(JsonObject json, String name) {
    return optional(json, name).orElseThrow(() -> new JsonParseException("No member " + name));
  }

  public static Optional<JsonElement> optional(JsonObject json, String name) {
    return Optional.ofNullable(json.get(name)).filter(member -> !member.isJsonNull());
  }

  public static String text(JsonObject json, String name) {
    return required(json, name).getAsString();
  }

  public static @Nullable String textOrNull(JsonObject json, String name) {
    return optional(json, name).map(JsonElement::getAsString).orElse(null);
  }

  public static long number(JsonObject json, String name) {
    return required(json, name).getAsLong();
  }

  public static <T> List<T> list(JsonElement array, Function<JsonElement, T> reader) {
    return array.getAsJsonArray().asList().stream().map(reader).toList();
  }

  public static List<String> texts(JsonElement array) {
    return list(array, JsonElement::getAsString);
  }

  public static Map<String, String> textsByName(JsonElement object) {
    Map<String, String> texts = new LinkedHashMap<>();
    object.getAsJsonObject().asMap().forEach((name, text) -> texts.put(name, text.getAsString()));
    return texts;
  }

  public static <T> JsonArray array(Collection<T> values, Function<T, JsonElement> writer) {
    JsonArray array = new JsonArray();
    values.forEach(value -> array.add(writer.apply(value)));
    return array;
  }

  public static JsonArray array(Collection<String> texts) {
    return array(texts, JsonPrimitive::new);
  }

  public static JsonObject object(Map<String, String> texts) {
    JsonObject object = new JsonObject();
    new TreeMap<>(texts).forEach(object::addProperty);
    return object;
  }
}
