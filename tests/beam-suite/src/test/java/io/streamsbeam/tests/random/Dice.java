package io.streamsbeam.tests.random;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The seeded choices that make a pipeline, and an account of them for a failure's message. */
final class Dice {
  private final SplittableRandom random;
  private final List<String> account = new ArrayList<>();

  Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Both ends are included. */
  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }

  <T> T among(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @SafeVarargs
  final <T> T among(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  <T> T noted(String what, T choice) {
    account.add(what + ": " + choice);
    return choice;
  }

  String account() {
    return String.join("\n", account);
  }
}
