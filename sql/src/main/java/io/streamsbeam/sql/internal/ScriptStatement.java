package io.streamsbeam.sql.internal;

import io.streamsbeam.sdk.StreamsException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A statement whose text has its place in the file: blanks stand for what comes before it. */
record ScriptStatement(String file, String text) {
  private static final Pattern PLACE =
      Pattern.compile(
          "(?:From| at|At) line (\\d+), column (\\d+)(?: to line \\d+, column \\d+)?:? ?");

  int line() {
    return 1 + (int) text.chars().takeWhile(Character::isWhitespace).filter(c -> c == '\n').count();
  }

  boolean startsWith(String keywords) {
    return text.strip().matches("(?is)(" + keywords + ")\\b.*");
  }

  StreamsException refusal(String problem) {
    return StreamsException.input("%s, line %d: %s".formatted(file, line(), problem));
  }

  /** Beam's outer messages repeat the statement, which may hold a password. */
  StreamsException refusal(Throwable thrown) {
    String place = "line " + line();
    String problem = "";
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      if (cause instanceof NoClassDefFoundError || message.startsWith("No filesystem found")) {
        // The tool knows which --with-deps to name.
        throw new IllegalStateException(cause);
      }
      Matcher found = PLACE.matcher(message);
      if (found.find() && !found.group(1).equals("0")) {
        place = "line " + found.group(1) + ", column " + found.group(2);
      }
      if (cause.getMessage() != null && !message.contains(text.strip())) {
        problem = found.replaceAll("");
      }
    }
    String brief =
        problem
            .split("\\RWas expecting|\\RMissing conversion|\\RRoot: ", 2)[0]
            .strip()
            .replaceAll("\\s+", " ");
    return StreamsException.input(
        "%s, %s: %s"
            .formatted(
                file, place, brief.isEmpty() ? "Beam SQL cannot run this statement." : brief),
        thrown);
  }
}
