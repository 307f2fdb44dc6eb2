package io.streamsbeam.http.internal;

import io.streamsbeam.base.internal.Redactor;
import java.util.List;

/** What a server or a tool said, made fit for a message. It may echo the secrets it was sent. */
public final class ServerText {
  private static final int LONGEST_EXCERPT = 400;
  private static final int MOST_LINES = 40;

  private ServerText() {}

  /** The text without secrets, and without the control characters that a terminal would obey. */
  public static String clean(String text) {
    return Redactor.clean(text).replaceAll("[\\p{Cc}&&[^\\n\\t]]", "");
  }

  /** As {@link #clean}, on one short line. */
  public static String excerpt(String text) {
    String line = clean(text).strip().replaceAll("\\s+", " ");
    return line.length() <= LONGEST_EXCERPT ? line : line.substring(0, LONGEST_EXCERPT) + "...";
  }

  public static boolean isHtml(String body) {
    return body.stripLeading().startsWith("<");
  }

  /** The last lines of a program's output, each on a line of its own, to append to a message. */
  public static String tail(List<String> output) {
    List<String> lines = output.stream().filter(line -> !line.isBlank()).toList();
    StringBuilder text = new StringBuilder();
    lines.stream()
        .skip(Math.max(0, lines.size() - MOST_LINES))
        .forEach(line -> text.append("\n  ").append(line.stripTrailing()));
    return clean(text.toString());
  }
}
