package io.streamsbeam.cli.internal;

import io.streamsbeam.cli.internal.input.InputKind;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Moves behind {@code --} those options for the application that picocli would take for ours. */
final class ArgumentOrder {
  /** Our switches take no value. With one they are written as Beam's options are. */
  private static final Pattern SWITCH_WITH_VALUE =
      Pattern.compile("--(help|verbose|detach|wait|json)=.*", Pattern.DOTALL);

  private ArgumentOrder() {}

  /** Reads {@code help submit} as {@code submit --help}. An unknown command stays an error. */
  static List<String> withHelpLast(List<String> arguments) {
    if (arguments.isEmpty() || !arguments.get(0).equals("help")) {
      return arguments;
    }
    List<String> words = new ArrayList<>(arguments.subList(1, arguments.size()));
    if (words.isEmpty() || words.get(0).matches("-.*|help") || Subcommands.has(words.get(0))) {
      words.remove("help");
      words.add("--help");
    }
    return words;
  }

  static boolean namesJar(List<String> arguments) {
    return arguments.stream().anyMatch(word -> word.equals("--jar") || word.startsWith("--jar="))
        || arguments.stream()
            .skip(1)
            .anyMatch(word -> !word.startsWith("-") && InputKind.of(word).isPresent());
  }

  static List<String> forApplication(List<String> arguments) {
    List<String> ours = new ArrayList<>();
    List<String> theirs = new ArrayList<>();
    boolean separated = false;
    for (String argument : arguments) {
      if (argument.equals("--") && !separated) {
        separated = true;
      } else {
        (separated || SWITCH_WITH_VALUE.matcher(argument).matches() ? theirs : ours).add(argument);
      }
    }
    if (!theirs.isEmpty()) {
      ours.add("--");
      ours.addAll(theirs);
    }
    return ours;
  }
}
