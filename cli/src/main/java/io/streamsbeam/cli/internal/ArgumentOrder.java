package io.streamsbeam.cli.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Moves behind {@code --} those options for the application that picocli would take for ours. */
final class ArgumentOrder {
  /** Our switches take no value. With one they are written as Beam's options are. */
  private static final Pattern SWITCH_WITH_VALUE =
      Pattern.compile("--(help|verbose|detach|wait|json)=.*", Pattern.DOTALL);

  private ArgumentOrder() {}

  static boolean namesJar(List<String> arguments) {
    return arguments.stream().anyMatch(word -> word.equals("--jar") || word.startsWith("--jar="));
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
