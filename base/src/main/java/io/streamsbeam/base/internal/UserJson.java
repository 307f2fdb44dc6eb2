package io.streamsbeam.base.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import io.streamsbeam.sdk.StreamsException;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON as people write it. A message may name a key but never a value, which may be a secret. */
public final class UserJson {
  public static final int MAX_DEPTH = 64;

  /** Bounds the heap that a text within the size limit can take as a tree. */
  public static final int MAX_VALUES = 200_000;

  private static final Pattern POSITION = Pattern.compile("line \\d+ column \\d+");

  private final JsonReader reader;
  private final String what;
  private int values;

  private UserJson(String text, String what) {
    this.reader = new JsonReader(new StringReader(text));
    this.what = what;
    reader.setStrictness(Strictness.STRICT);
  }

  /**
   * The value of a JSON option: the object itself, or the path of a file that holds it, with or
   * without a leading "@".
   *
   * @param option as in {@code --filesToStage}
   */
  public static JsonObject option(String value, String option) {
    String text = UserText.strip(TypedArguments.restore(value));
    if (text.startsWith("{") && text.indexOf('"') >= 0) {
      return parse(text, option);
    }
    String path = text.startsWith("@") ? text.substring(1) : text;
    Optional<Path> file = UserPaths.ifFile(path);
    if (file.isPresent()) {
      return read(file.get(), "the " + option + " file");
    }
    // A shell eats the double quotes, and the braces too if there is a comma between them.
    if (text.indexOf(':') >= 0 || text.startsWith("'")) {
      throw StreamsException.input(option + " is neither JSON nor a file. " + howToQuote(option));
    }
    if (text.startsWith("{") || text.startsWith("[")) {
      return parse(text, option);
    }
    throw StreamsException.input(
        "%s: there is no file %s. Give a JSON object, or the path of a file that holds one."
            .formatted(option, UserText.quote(path)));
  }

  /** The refusal of an option with several values, as a shell makes of unquoted JSON. */
  public static StreamsException givenTwice(String option, List<String> values) {
    boolean json = values.stream().allMatch(value -> value.matches("(?s)[^:]*:(?!//).*"));
    return StreamsException.input(
        option + " is given twice. " + (json ? howToQuote(option) : "Keep one of the two."));
  }

  private static String howToQuote(String option) {
    return "If the shell ate its quotes, put it in single quotes: "
        + option
        + "='{\"key\":\"value\"}'. Or give the path of a file that holds the JSON.";
  }

  /** The object that a file holds. */
  public static JsonObject read(Path file, String what) {
    return parse(UserText.read(file, what), what + " " + UserText.quote(file));
  }

  /** The object that the text holds. A repeated key is refused. */
  public static JsonObject parse(String text, String what) {
    if (text.length() > UserText.MAX_BYTES) {
      throw UserText.tooLarge(what);
    }
    if (UserText.strip(text).isEmpty()) {
      throw StreamsException.input(what + " is empty. It must hold a JSON object: {...}.");
    }
    try {
      UserJson parser = new UserJson(text.replaceFirst("^\uFEFF", "").stripTrailing(), what);
      JsonElement value = parser.value(1);
      if (parser.reader.peek() != JsonToken.END_DOCUMENT || !value.isJsonObject()) {
        throw StreamsException.input(what + " must hold one JSON object: {...}.");
      }
      return value.getAsJsonObject();
    } catch (IOException e) {
      // The cause is left out, since gson's messages can quote the input.
      throw StreamsException.input(what + " is not valid JSON" + diagnosis(text, e));
    }
  }

  private static String diagnosis(String text, IOException failure) {
    Matcher position = POSITION.matcher(String.valueOf(failure.getMessage()));
    String place = position.find() ? " at " + position.group() + ". " : ". ";
    if (text.indexOf('\u201C') >= 0 || text.indexOf('\u201D') >= 0) {
      return place + "Replace its curly quotes with straight ones.";
    }
    return place
        + (failure instanceof EOFException
            ? "It ends too early: close every quote and bracket."
            : "Put keys and texts in double quotes, with no comments and no comma after the last.");
  }

  private JsonElement value(int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw StreamsException.input(
          what + " is nested deeper than the limit of " + MAX_DEPTH + " levels.");
    }
    if (++values > MAX_VALUES) {
      throw StreamsException.input(what + " has more values than the limit of " + MAX_VALUES + ".");
    }
    return switch (reader.peek()) {
      case BEGIN_OBJECT -> members(depth);
      case BEGIN_ARRAY -> elements(depth);
      case STRING -> new JsonPrimitive(reader.nextString());
      default -> JsonParser.parseReader(reader);
    };
  }

  private JsonObject members(int depth) throws IOException {
    JsonObject object = new JsonObject();
    reader.beginObject();
    while (reader.hasNext()) {
      String key = reader.nextName();
      if (object.has(key)) {
        throw StreamsException.input(
            what + " repeats the key " + UserText.quote(key) + ". Keep one of the two.");
      }
      object.add(key, value(depth + 1));
    }
    reader.endObject();
    return object;
  }

  private JsonArray elements(int depth) throws IOException {
    JsonArray array = new JsonArray();
    reader.beginArray();
    while (reader.hasNext()) {
      array.add(value(depth + 1));
    }
    reader.endArray();
    return array;
  }

  /** A member that is a text, number or boolean, as text; null if it is absent or null. */
  public static @Nullable String text(JsonObject object, String key, String what) {
    JsonElement member = object.get(key);
    if (member == null || member.isJsonNull()) {
      return null;
    }
    if (!member.isJsonPrimitive()) {
      throw wrongType(key, "a text in double quotes", what);
    }
    return member.getAsString();
  }

  /** A member that is an object; a new empty one if it is absent or null. */
  public static JsonObject object(JsonObject object, String key, String what) {
    JsonElement member = object.get(key);
    if (member == null || member.isJsonNull()) {
      return new JsonObject();
    }
    if (!member.isJsonObject()) {
      throw wrongType(key, "an object: {...}", what);
    }
    return member.getAsJsonObject();
  }

  /** A member that is an array of objects; empty if it is absent or null. */
  public static List<JsonObject> objects(JsonObject object, String key, String what) {
    JsonElement member = object.get(key);
    if (member == null || member.isJsonNull()) {
      return List.of();
    }
    if (!member.isJsonArray()
        || !member.getAsJsonArray().asList().stream().allMatch(JsonElement::isJsonObject)) {
      throw wrongType(key, "an array of objects: [{...}]", what);
    }
    return member.getAsJsonArray().asList().stream().map(JsonElement::getAsJsonObject).toList();
  }

  private static StreamsException wrongType(String key, String expected, String what) {
    return StreamsException.input(
        "In "
            + UserText.inSentence(what)
            + ", the value of "
            + UserText.quote(key)
            + " must be "
            + expected
            + ".");
  }
}
