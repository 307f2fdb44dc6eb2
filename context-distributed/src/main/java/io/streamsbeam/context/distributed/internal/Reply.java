package io.streamsbeam.context.distributed.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** A JSON object that a server sent. What is missing or malformed is the server's fault. */
public final class Reply {
  private final JsonObject object;
  private final String source;

  private Reply(JsonObject object, String source) {
    this.object = object;
    this.source = source;
  }

  /** Empty if the text is not a JSON object. */
  static Optional<Reply> parse(String text, String source) {
    try {
      return Optional.of(JsonParser.parseString(text))
          .filter(JsonElement::isJsonObject)
          .map(json -> new Reply(json.getAsJsonObject(), source));
    } catch (JsonParseException notJson) {
      return Optional.empty();
    }
  }

  /** A text, number or boolean, as text. */
  public Optional<String> text(String field) {
    return member(field).filter(JsonElement::isJsonPrimitive).map(JsonElement::getAsString);
  }

  public String require(String field) {
    return text(field).orElseThrow(() -> unusable(field));
  }

  public Optional<Long> number(String field) {
    try {
      return member(field).filter(JsonElement::isJsonPrimitive).map(JsonElement::getAsLong);
    } catch (NumberFormatException e) {
      throw unusable(field);
    }
  }

  public Optional<Reply> object(String field) {
    return member(field).filter(JsonElement::isJsonObject).map(this::child);
  }

  public Reply requireObject(String field) {
    return object(field).orElseThrow(() -> unusable(field));
  }

  /** The objects of an array; none if there is no such array. */
  public List<Reply> list(String field) {
    return member(field).filter(JsonElement::isJsonArray).stream()
        .flatMap(array -> array.getAsJsonArray().asList().stream())
        .filter(JsonElement::isJsonObject)
        .map(this::child)
        .toList();
  }

  public List<Reply> requireList(String field) {
    if (member(field).filter(JsonElement::isJsonArray).isEmpty()) {
      throw unusable(field);
    }
    return list(field);
  }

  /** Hands the JSON to a reader that throws if it cannot use it. */
  public <T> T decode(Function<JsonElement, T> reader) {
    return decode(() -> reader.apply(object), source);
  }

  static <T> T decode(Supplier<T> reading, String source) {
    try {
      return reading.get();
    } catch (RuntimeException e) {
      throw StreamsException.service(
          "The reply to " + source + " cannot be read. Use the server's version of streams-beam.");
    }
  }

  private Optional<JsonElement> member(String field) {
    return Optional.ofNullable(object.get(field));
  }

  private Reply child(JsonElement element) {
    return new Reply(element.getAsJsonObject(), source);
  }

  private StreamsException unusable(String field) {
    return StreamsException.service(
        "The reply to %s has no usable '%s'. Check that the URL is that of a Streams API."
            .formatted(source, field));
  }
}
