package io.streamsbeam.cli.application;

import io.streamsbeam.sdk.internal.input.UserText;
import io.streamsbeam.translator.internal.submit.Contexts;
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

  /** Puts the chosen context's jars on the class path, so that Beam will know its options. */
  void loadContext(Map<String, String> environment) {
    value("contextType")
        .or(
            () ->
                value("environment_type")
                    .or(() -> value("defaultEnvironmentType"))
                    .map(type -> "FLINK"))
        .ifPresent(context -> Contexts.named(context, environment));
  }
}
