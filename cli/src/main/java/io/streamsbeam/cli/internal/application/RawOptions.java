package io.streamsbeam.cli.internal.application;

import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.internal.Contexts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Pipeline options as text, for the few that the tool must know before Beam has parsed any. */
record RawOptions(List<String> arguments) {
  Optional<String> value(String name) {
    String prefix = "--" + name + "=";
    return arguments.stream()
        .filter(argument -> argument.startsWith(prefix))
        .findFirst()
        .map(argument -> UserText.given(argument.substring(prefix.length())));
  }

  /** Beam would refuse a repeated text option too, but with its values, which may be secrets. */
  void refuseRepeatedTexts() {
    Map<String, List<String>> values = new LinkedHashMap<>();
    for (String argument : arguments) {
      String[] pair = argument.split("=", 2);
      if (pair.length == 2) {
        values.computeIfAbsent(pair[0], option -> new ArrayList<>()).add(pair[1]);
      }
    }
    values.forEach(
        (option, given) -> {
          if (given.size() > 1 && isRunnersText(option)) {
            throw UserJson.givenTwice(option, given);
          }
        });
  }

  private static boolean isRunnersText(String option) {
    return Arrays.stream(StreamsPipelineOptions.class.getMethods())
        .filter(method -> method.getReturnType() == String.class)
        .anyMatch(method -> method.getName().replaceFirst("^get", "--").equalsIgnoreCase(option));
  }

  /** Puts the chosen context's jars on the class path, so that Beam will know its options. */
  void loadContext(Map<String, String> environment) {
    value("contextType")
        .or(
            () ->
                value("environment_type")
                    .or(() -> value("defaultEnvironmentType"))
                    .map(type -> ContextChoice.FOR_HARNESSES))
        .ifPresent(context -> Contexts.named(context, environment));
  }
}
