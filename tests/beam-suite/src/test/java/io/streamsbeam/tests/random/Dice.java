package io.streamsbeam.tests.random;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The seeded choices that make a pipeline, and an account of them for a failure's message. */
public final class Dice {
  private final SplittableRandom random;
  private final List<String> account = new ArrayList<>();

  public Dice(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Both ends are included. */
  public int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  public boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }

  public <T> T among(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @SafeVarargs
  public final <T> T among(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** At least one of the choices and at most so many, in their order. */
  public <T> List<T> some(int most, List<T> choices) {
    List<T> kept = new ArrayList<>(choices);
    for (int size = between(1, Math.min(most, kept.size())); kept.size() > size; ) {
      kept.remove(random.nextInt(kept.size()));
    }
    return kept;
  }

  public <T> T noted(String what, T choice) {
    account.add(what + ": " + choice);
    return choice;
  }

  public String account() {
    return String.join("\n", account);
  }
}
