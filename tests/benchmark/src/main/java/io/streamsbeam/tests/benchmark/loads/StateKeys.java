package io.streamsbeam.tests.benchmark.loads;

/** The keys of the loads with large state. Plain loops use them without Beam. */
final class StateKeys {
  /** Once each key has its value, the load that keeps changing 1% runs this long. */
  static final int CHANGING_SECONDS = 60;

  private StateKeys() {}

  /** The first elements fill the keys in turn, and the others come at random. */
  static long key(long n, long keys) {
    return n < keys ? n : Data.pick(n, keys);
  }

  static int changesPerSecond(long keys) {
    return (int) Math.max(1, keys / 100);
  }

  static long changingElements(long keys) {
    return keys + (long) CHANGING_SECONDS * changesPerSecond(keys);
  }
}
