package io.streamsbeam.sdk.internal.topic.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.io.Serializable;
import java.util.HexFormat;
import java.util.List;

/** A checked topic name, or a filter with wildcards. */
public record TopicPath(List<String> levels) implements Serializable {
  /** The first levels of every MQTT topic. The number is the version of the whole layout. */
  static final String ROOT = "streams-beam/1/";

  // Within MQTT's 65,535 bytes even when escaped, and within Mosquitto's 200 levels.
  static final int MAX_LENGTH = 4096;
  static final int MAX_LEVELS = 128;

  /** A topic to publish to. */
  public static TopicPath name(String text) {
    TopicPath name = split(text);
    if (hasWildcard(text)) {
      throw refused(text, "holds '+' or '#'. Only a subscriber can use wildcards.");
    }
    return name;
  }

  /** The topics to subscribe to. */
  public static TopicPath filter(String text) {
    TopicPath filter = split(text);
    for (int i = 0; i < filter.levels.size(); i++) {
      String level = filter.levels.get(i);
      if (level.length() > 1 && hasWildcard(level)) {
        throw refused(text, "has a wildcard inside a level. Make '+' or '#' a level of its own.");
      }
      if (level.equals("#") && i < filter.levels.size() - 1) {
        throw refused(text, "goes on after '#'. Make '#' the last level, or use '+'.");
      }
    }
    return filter;
  }

  private static TopicPath split(String text) {
    if (text.isEmpty()) {
      throw refused(text, "is empty. Give it a name, such as 'sensors/temperature'.");
    }
    if (text.length() > MAX_LENGTH) {
      throw refused(text, "is longer than the limit of " + MAX_LENGTH + " characters.");
    }
    if (text.indexOf('\0') >= 0) {
      throw refused(text, "holds the NUL character. Remove it.");
    }
    if (!UTF_8.newEncoder().canEncode(text)) {
      throw refused(text, "holds half of a surrogate pair. Use whole characters.");
    }
    List<String> levels = List.of(text.split("/", -1));
    if (levels.size() > MAX_LEVELS) {
      throw refused(text, "has more than the limit of " + MAX_LEVELS + " levels.");
    }
    return new TopicPath(levels);
  }

  private static boolean hasWildcard(String text) {
    return text.indexOf('+') >= 0 || text.indexOf('#') >= 0;
  }

  private static StreamsException refused(String text, String problem) {
    return StreamsException.input("The topic " + UserText.quote(text) + " " + problem);
  }

  public String text() {
    return String.join("/", levels);
  }

  /** Whether this filter takes in the name. As in MQTT, {@code a/#} also matches {@code a}. */
  public boolean matches(TopicPath name) {
    for (int i = 0; i < levels.size(); i++) {
      String level = levels.get(i);
      if (level.equals("#")) {
        return true;
      }
      if (i == name.levels.size() || !(level.equals("+") || level.equals(name.levels.get(i)))) {
        return false;
      }
    }
    return levels.size() == name.levels.size();
  }

  /** The MQTT topic or filter for elements of the named type. */
  public String onBroker(String typeName) {
    return levels.stream()
        .map(TopicPath::escape)
        .collect(joining("/", ROOT + "data/" + escape(typeName) + "/", ""));
  }

  /** Brokers differ on empty levels, and may drop a client that sends a control character. */
  private static String escape(String level) {
    if (level.isEmpty()) {
      return "%";
    }
    StringBuilder escaped = new StringBuilder();
    for (int c : level.codePoints().toArray()) {
      boolean nonCharacter = (c & 0xFFFE) == 0xFFFE || (c >= 0xFDD0 && c <= 0xFDEF);
      if (c == '%' || nonCharacter || Character.isISOControl(c)) {
        byte[] bytes = Character.toString(c).getBytes(UTF_8);
        escaped.append(HexFormat.of().withPrefix("%").withUpperCase().formatHex(bytes));
      } else {
        escaped.appendCodePoint(c);
      }
    }
    return escaped.toString();
  }
}
