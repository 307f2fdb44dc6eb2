package io.streamsbeam.cli.internal.jobs.show;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: {@code 90s}, {@code 5m}, {@code 1h30m}, {@code 7d}. */
public final class Durations {
  /** As good as for ever, yet safe to reckon with. */
  public static final Duration LONGEST = Duration.ofDays(36_500);

  private static final Pattern PART = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) *([a-z]*) *");
  private static final Map<Pattern, Duration> UNITS =
      Map.of(
          Pattern.compile("ms"), Duration.ofMillis(1),
          Pattern.compile("s|secs?|seconds?"), Duration.ofSeconds(1),
          Pattern.compile("m|mins?|minutes?"), Duration.ofMinutes(1),
          Pattern.compile("h|hours?"), Duration.ofHours(1),
          Pattern.compile("d|days?"), Duration.ofDays(1));

  private Durations() {}

  /** A number alone means seconds. More than a century counts as one. */
  public static Duration parse(String typed, String flag) {
    String text = UserText.strip(typed).toLowerCase(Locale.ROOT);
    Matcher part = PART.matcher(text.matches("[\\d.]+") ? text + "s" : text);
    double millis = 0;
    do {
      Optional<Duration> unit = part.lookingAt() ? unit(part.group(2)) : Optional.empty();
      if (unit.isEmpty()) {
        throw StreamsException.input(
            flag + " cannot be " + UserText.quote(typed) + ". Write it as in 30s, 5m, 2h or 7d.");
      }
      millis += Double.parseDouble(part.group(1)) * unit.get().toMillis();
      part.region(part.end(), part.regionEnd());
    } while (part.regionStart() < part.regionEnd());
    return Duration.ofMillis(Math.min(Math.round(millis), LONGEST.toMillis()));
  }

  private static Optional<Duration> unit(String name) {
    return UNITS.entrySet().stream()
        .filter(unit -> unit.getKey().matcher(name).matches())
        .map(Map.Entry::getValue)
        .findAny();
  }

  /** The two largest units. */
  public static String text(Duration length) {
    if (length.toDays() > 0) {
      return length.toDays() + "d" + length.toHoursPart() + "h";
    } else if (length.toHours() > 0) {
      return length.toHours() + "h" + length.toMinutesPart() + "m";
    } else if (length.toMinutes() > 0) {
      return length.toMinutes() + "m" + length.toSecondsPart() + "s";
    }
    long tenths = Math.max(0, length.toMillis() / 100);
    return tenths / 10 + "." + tenths % 10 + "s";
  }
}
