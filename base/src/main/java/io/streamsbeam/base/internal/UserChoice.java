package io.streamsbeam.base.internal;

import io.streamsbeam.sdk.StreamsException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** One name out of a fixed list, in any letter case and with hyphens for underscores. */
public final class UserChoice {
  private static final int MOST_TYPOS = 2;

  private UserChoice() {}

  public static <E extends Enum<E>> E parse(String text, Class<E> type, String what) {
    return Enum.valueOf(
        type, parse(text, Arrays.stream(type.getEnumConstants()).map(Enum::name).toList(), what));
  }

  /** The element of {@code names} that the user meant. */
  public static String parse(String text, Collection<String> names, String what) {
    return find(text, names)
        .orElseThrow(
            () ->
                StreamsException.input(
                    "%s cannot be %s.%s Choose from %s."
                        .formatted(
                            what,
                            UserText.quote(text),
                            suggestion(text, names),
                            String.join(", ", names))));
  }

  public static Optional<String> find(String text, Collection<String> names) {
    String wanted = fold(text);
    return names.stream().filter(name -> fold(name).equals(wanted)).findFirst();
  }

  /** A sentence to append, " Did you mean x?", or nothing when no name is close. */
  public static String suggestion(String text, Collection<String> names) {
    String wanted = fold(text);
    return names.stream()
        .filter(name -> Math.abs(name.length() - wanted.length()) <= MOST_TYPOS)
        .filter(name -> distance(wanted, fold(name)) <= Math.min(MOST_TYPOS, name.length() / 2))
        .min(Comparator.comparingInt(name -> distance(wanted, fold(name))))
        .map(name -> " Did you mean " + name + "?")
        .orElse("");
  }

  private static String fold(String name) {
    return UserText.strip(name).toLowerCase(Locale.ROOT).replace('-', '_');
  }

  /** Levenshtein's distance. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
