package io.streamsbeam.base.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * A glob over names with slashes: {@code *}, {@code **}, {@code ?}, {@code [a-z]}, {@code [!a-z]},
 * {@code {a,b}} and {@code \}. A bracket that is never closed stands for itself, so every text is a
 * glob. Matching tracks all positions at once: its time is at most the product of the two lengths.
 */
public final class Glob {
  /** Maps the positions in a name that are reached before this part to those after it. */
  private interface Part {
    BitSet advance(int[] name, BitSet positions);
  }

  private final int[] pattern;
  private final StringBuilder prefix = new StringBuilder();
  private final List<Part> parts = new ArrayList<>();
  private int next;
  private boolean hasWildcard;

  public Glob(String glob) {
    pattern = glob.codePoints().toArray();
    while (next < pattern.length) {
      parts.add(parsePart(pattern.length, true));
    }
  }

  /** What every matching name starts with. */
  public String prefix() {
    return prefix.toString();
  }

  public boolean matches(String name) {
    int[] characters = name.codePoints().toArray();
    BitSet start = new BitSet();
    start.set(0);
    return advance(parts, characters, start).get(characters.length);
  }

  private static BitSet advance(List<Part> sequence, int[] name, BitSet from) {
    BitSet positions = from;
    for (int i = 0; i < sequence.size() && !positions.isEmpty(); i++) {
      positions = sequence.get(i).advance(name, positions);
    }
    return positions;
  }

  private Part parsePart(int end, boolean outsideBraces) {
    int c = pattern[next++];
    int close = c == '[' ? find(']', end) : c == '{' && outsideBraces ? find('}', end) : -1;
    if (c != '*' && c != '?' && close <= next) {
      int literal = c == '\\' && next < end ? pattern[next++] : c;
      if (!hasWildcard) {
        prefix.appendCodePoint(literal);
      }
      return one(character -> character == literal);
    }
    hasWildcard = true;
    if (c == '*') {
      boolean crossesLevels = next < end && pattern[next] == '*';
      next += crossesLevels ? 1 : 0;
      return any(crossesLevels);
    }
    return c == '?' ? one(character -> character != '/') : c == '[' ? set(close) : choice(close);
  }

  private int find(int wanted, int end) {
    int i = next;
    while (i < end && pattern[i] != wanted) {
      i += pattern[i] == '\\' ? 2 : 1;
    }
    return i < end ? i : -1;
  }

  private static Part one(IntPredicate accepts) {
    return (name, positions) -> {
      BitSet after = new BitSet();
      positions.stream()
          .filter(i -> i < name.length && accepts.test(name[i]))
          .forEach(i -> after.set(i + 1));
      return after;
    };
  }

  private static Part any(boolean crossesLevels) {
    return (name, positions) -> {
      BitSet after = (BitSet) positions.clone();
      for (int i = 0; i < name.length; i++) {
        if (after.get(i) && (crossesLevels || name[i] != '/')) {
          after.set(i + 1);
        }
      }
      return after;
    };
  }

  private Part set(int close) {
    boolean negated = pattern[next] == '!' && next + 1 < close;
    next += negated ? 1 : 0;
    List<IntPredicate> ranges = new ArrayList<>();
    while (next < close) {
      int low = member();
      boolean isRange = next + 1 < close && pattern[next] == '-';
      next += isRange ? 1 : 0;
      int high = isRange ? member() : low;
      ranges.add(c -> c >= low && c <= high);
    }
    next = close + 1;
    return one(c -> c != '/' && negated != ranges.stream().anyMatch(range -> range.test(c)));
  }

  private int member() {
    next += pattern[next] == '\\' ? 1 : 0;
    return pattern[next++];
  }

  private Part choice(int close) {
    List<List<Part>> alternatives = new ArrayList<>();
    while (next <= close) {
      int comma = find(',', close);
      int end = comma < 0 ? close : comma;
      List<Part> sequence = new ArrayList<>();
      while (next < end) {
        sequence.add(parsePart(end, false));
      }
      alternatives.add(sequence);
      next = end + 1;
    }
    return (name, positions) -> {
      BitSet after = new BitSet();
      alternatives.forEach(sequence -> after.or(advance(sequence, name, positions)));
      return after;
    };
  }
}
