package io.streamsbeam.cli.internal.shell;

import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import picocli.CommandLine.Unmatched;

/** A mixin that collects pipeline options: each {@code --name=value} that is not a flag of ours. */
public final class PipelineArguments {
  @Unmatched private List<String> unmatched = new ArrayList<>();

  /** The options as they were typed. */
  public List<String> arguments() {
    for (String argument : unmatched) {
      if (!argument.startsWith("--")) {
        throw unexpected(List.of(argument), unmatched, "Write pipeline options as --name=value.");
      }
    }
    return List.copyOf(unmatched);
  }

  /** The refusal for one word too many. An option's value may be a secret, and is not repeated. */
  public StreamsException unexpected(List<String> words, List<String> typed, String advice) {
    for (int i = 1; i < typed.size(); i++) {
      String option = typed.get(i - 1);
      if (words.contains(typed.get(i)) && unmatched.contains(option) && option.matches("--[^=]+")) {
        return StreamsException.input(
            "Join %1$s and its value with '=', as in %1$s=VALUE.".formatted(option));
      }
    }
    String last = words.get(words.size() - 1);
    return StreamsException.input("Unexpected argument " + UserText.quote(last) + ". " + advice);
  }

  /** Whether no option was given. Parsing options takes time that a quick command can save. */
  public boolean isEmpty() {
    return unmatched.isEmpty();
  }

  /** The options, parsed against those that are registered with Beam. */
  public PipelineOptions options() {
    return parse(arguments());
  }

  /** The values by option name, as they were typed. An option without one is a switch. */
  public static Map<String, String> byName(List<String> arguments) {
    Map<String, String> values = new LinkedHashMap<>();
    for (String argument : arguments) {
      String[] pair = argument.substring("--".length()).split("=", 2);
      String value = pair.length == 2 ? pair[1] : "true";
      String earlier = values.put(pair[0], value);
      if (earlier != null && !earlier.equals(value)) {
        throw UserJson.givenTwice("--" + pair[0], List.of(earlier, value));
      }
    }
    return values;
  }

  public static PipelineOptions parse(List<String> arguments) {
    try {
      return PipelineOptionsFactory.fromArgs(arguments.toArray(String[]::new)).create();
    } catch (IllegalArgumentException e) {
      throw StreamsException.input(String.valueOf(e.getMessage()), e);
    }
  }
}
