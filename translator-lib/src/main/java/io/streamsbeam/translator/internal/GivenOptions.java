package io.streamsbeam.translator.internal;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.TypedArguments;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.OptionInternals;
import io.streamsbeam.sdk.StreamsException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;

/**
 * The pipeline options that are given with a bundle, as text by name. No {@code main} parses them.
 */
final class GivenOptions {
  private GivenOptions() {}

  /** A repeated option is a list, as it is for Beam. */
  static Map<String, List<String>> split(List<String> arguments) {
    Map<String, List<String>> options = new LinkedHashMap<>();
    for (String typed : arguments) {
      String argument = TypedArguments.restore(typed);
      int equals = argument.indexOf('=');
      String name = equals < 0 ? argument : argument.substring(0, equals);
      if (!name.startsWith("--") || name.length() == 2) {
        throw StreamsException.input(
            "Unexpected argument " + quote(name) + ". Write options as --name=value.");
      }
      options
          .computeIfAbsent(name.substring(2), unused -> new ArrayList<>())
          .add(equals < 0 ? "true" : argument.substring(equals + 1));
    }
    return options;
  }

  static String single(String name, List<String> values) {
    if (values.stream().distinct().count() > 1) {
      throw UserJson.givenTwice("--" + name, values);
    }
    return values.get(0);
  }

  /**
   * Parses the options as Beam does.
   *
   * @param stored tells the application's own options from misspelt ones
   * @param parameters further names to suggest
   */
  static PipelineOptions parse(
      Map<String, List<String>> options, Predicate<String> stored, Collection<String> parameters) {
    Map<String, Method> known = OptionInternals.getters(PipelineOptionsFactory.create());
    List<String> arguments = new ArrayList<>();
    options.forEach(
        (name, values) -> {
          Method getter = known.get(name);
          if (OptionScopes.TRANSLATION.contains(name) || (getter == null && stored.test(name))) {
            throw StreamsException.input(
                "--%s was fixed when the bundle was built. Build it again with the new value."
                    .formatted(name));
          }
          if (getter == null) {
            throw unknown(name, known.keySet(), parameters);
          }
          Class<?> type = getter.getReturnType();
          boolean list = type.isArray() || Collection.class.isAssignableFrom(type);
          String value = list ? String.join(",", values) : single(name, values);
          String argument =
              "--" + name + "=" + (type == String.class ? value : UserText.strip(value));
          check(argument);
          arguments.add(argument);
        });
    return PipelineOptionsFactory.fromArgs(arguments.toArray(String[]::new)).create();
  }

  /** One by one, since Beam's messages do not always name the option. A text never fails. */
  private static void check(String argument) {
    try {
      PipelineOptionsFactory.fromArgs(argument).create();
    } catch (IllegalArgumentException e) {
      throw StreamsException.input(
          quote(argument) + " has a value of the wrong type. See --help=StreamsPipelineOptions.",
          e);
    }
  }

  private static StreamsException unknown(
      String name, Collection<String> options, Collection<String> parameters) {
    List<String> all = new ArrayList<>();
    parameters.forEach(parameter -> all.add("--" + parameter));
    options.forEach(option -> all.add("--" + option));
    String suggestion = UserChoice.suggestion("--" + name, all);
    return StreamsException.input(
        "Unknown option "
            + quote("--" + name)
            + "."
            + (suggestion.isEmpty()
                ? " A bundle takes only its parameters and the options of --help=StreamsPipelineOptions."
                : suggestion));
  }
}
