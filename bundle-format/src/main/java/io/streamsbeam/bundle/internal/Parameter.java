package io.streamsbeam.bundle.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import io.streamsbeam.base.internal.TypedArguments;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.Secret;
import io.streamsbeam.sdk.StreamsException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.Description;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.ValueProvider;
import org.jspecify.annotations.Nullable;

/**
 * A submission-time parameter: a {@code ValueProvider} option that was left unset.
 *
 * @param type as in Java, without packages: {@code Integer}, {@code List<String>}
 * @param defaultValue null if there is none, or a factory computes it
 * @param choices the constants of an enum, or of a list of one; else empty
 */
public record Parameter(
    String name,
    String type,
    @Nullable String defaultValue,
    String description,
    List<String> choices) {

  private static final Pattern LIST =
      Pattern.compile("(?:List|Set|Collection)<(\\w+)>|(\\w+)\\[\\]");

  public Parameter {
    Objects.requireNonNull(name);
    Objects.requireNonNull(type);
    Objects.requireNonNull(description);
    choices = List.copyOf(choices);
  }

  /** The parameters of a pipeline with these options, by name. */
  public static List<Parameter> in(PipelineOptions options) {
    List<Parameter> parameters = new ArrayList<>();
    OptionInternals.getters(options)
        .forEach(
            (name, getter) -> {
              if (getter.getReturnType() == ValueProvider.class
                  && OptionInternals.get(options, getter)
                      instanceof ValueProvider.RuntimeValueProvider) {
                parameters.add(of(name, getter));
              }
            });
    return parameters;
  }

  private static Parameter of(String name, Method getter) {
    Type type = argumentOf(getter.getGenericReturnType());
    Type element =
        type instanceof Class<?> array && array.isArray()
            ? array.getComponentType()
            : argumentOf(type);
    List<String> choices =
        element instanceof Class<?> plain && plain.isEnum()
            ? Arrays.stream(plain.getEnumConstants()).map(c -> ((Enum<?>) c).name()).toList()
            : List.of();
    Description description = getter.getAnnotation(Description.class);
    return new Parameter(
        name,
        type.getTypeName().replaceAll("\\w+[.$]", ""),
        getter.isAnnotationPresent(Secret.class) ? null : defaultOf(getter),
        description == null ? "" : description.value(),
        choices);
  }

  private static Type argumentOf(Type type) {
    return type instanceof ParameterizedType generic ? generic.getActualTypeArguments()[0] : type;
  }

  private static @Nullable String defaultOf(Method getter) {
    for (Annotation annotation : getter.getAnnotations()) {
      if (annotation.annotationType().getEnclosingClass() == Default.class
          && !(annotation instanceof Default.InstanceFactory)) {
        try {
          return String.valueOf(annotation.annotationType().getMethod("value").invoke(annotation));
        } catch (ReflectiveOperationException e) {
          throw new IllegalStateException("Every default has a value", e);
        }
      }
    }
    return null;
  }

  /** Reads the words that followed {@code -P}. A value may hold anything, also "=". */
  public static Map<String, String> assignments(List<String> words) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String typed : words) {
      String word = TypedArguments.restore(typed);
      int equals = word.indexOf('=');
      String name = UserText.strip(equals < 0 ? "" : word.substring(0, equals));
      if (name.isEmpty()) {
        throw StreamsException.input(
            "-P " + quote(equals < 0 ? word : "=...") + " is no assignment. Write -P name=value.");
      }
      String value = word.substring(equals + 1);
      if (!values.computeIfAbsent(name, unused -> value).equals(value)) {
        throw StreamsException.input(
            "-P gives " + quote(name) + " two different values. Keep one of the two.");
      }
    }
    return values;
  }

  /** The value as Beam's JSON has it. Reads the text as Beam reads an argument, or refuses it. */
  JsonElement toJson(String text) {
    Matcher list = LIST.matcher(type);
    String element = !list.matches() ? type : list.group(list.group(1) == null ? 2 : 1);
    if (!list.matches() || UserText.strip(text).startsWith("[")) {
      return scalar(type, text).orElseGet(() -> structured(text));
    }
    JsonArray array = new JsonArray();
    for (String piece : text.isEmpty() ? new String[0] : text.split(",", -1)) {
      array.add(scalar(element, piece).orElseGet(() -> structured(piece)));
    }
    return array;
  }

  private Optional<JsonElement> scalar(String kind, String typed) {
    String text = UserText.strip(typed);
    String what = "The parameter " + name;
    try {
      return Optional.ofNullable(
          switch (kind) {
            case "String", "Character", "char" -> new JsonPrimitive(typed);
            case "Boolean", "boolean" ->
                new JsonPrimitive(
                    Boolean.valueOf(UserChoice.parse(text, List.of("true", "false"), what)));
            case "Byte", "byte" -> new JsonPrimitive(Byte.valueOf(text));
            case "Short", "short" -> new JsonPrimitive(Short.valueOf(text));
            case "Integer", "int" -> new JsonPrimitive(Integer.valueOf(text));
            case "Long", "long" -> new JsonPrimitive(Long.valueOf(text));
            // As a text, since JSON has no NaN.
            case "Float", "float", "Double", "double" ->
                new JsonPrimitive(Double.valueOf(text).toString());
            default ->
                choices.isEmpty() || !kind.matches("\\w+")
                    ? null
                    : new JsonPrimitive(
                        choices.contains(text) ? text : UserChoice.parse(text, choices, what));
          });
    } catch (NumberFormatException e) {
      throw StreamsException.input(
          "%s cannot be %s. Give a number of type %s.".formatted(what, quote(typed), kind), e);
    }
  }

  /** Any other type is read from JSON, or from a plain text as a date or a class is. */
  private JsonElement structured(String typed) {
    String text = UserText.strip(typed);
    return text.startsWith("{") || text.startsWith("[") || text.startsWith("\"")
        ? UserJson.parse("{\"value\":" + text + "}", "The parameter " + name).get("value")
        : new JsonPrimitive(text);
  }
}
