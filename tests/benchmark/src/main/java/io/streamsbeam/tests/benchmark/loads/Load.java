package io.streamsbeam.tests.benchmark.loads;

import java.util.Locale;

/** The loads, each with its size at scale 1. */
public enum Load {
  WORD_COUNT("Word count", 100_000_000, "bytes"),
  MAPS("Ten `MapElements`", 20_000_000, "numbers"),
  SLIDING_SUM("Sum by key in sliding windows", 10_000_000, "elements"),
  STATEFUL("Stateful DoFn, 1,000 keys", 10_000_000, "elements"),
  NEXMARK_0("Nexmark query 0", 2_000_000, "events"),
  NEXMARK_2("Nexmark query 2", 2_000_000, "events"),
  NEXMARK_3("Nexmark query 3", 2_000_000, "events"),
  NEXMARK_5("Nexmark query 5", 2_000_000, "events"),
  NEXMARK_7("Nexmark query 7", 2_000_000, "events"),
  NEXMARK_8("Nexmark query 8", 2_000_000, "events"),
  NEXMARK_11("Nexmark query 11", 2_000_000, "events"),
  JOIN("Join (`CoGroupByKey`)", 5_000_000, "elements"),
  SESSIONS("Session windows", 5_000_000, "elements"),
  SIDE_INPUT("Map side input, five look-ups an entry", 1_000_000, "entries"),
  TINY("Tiny pipeline", 1_000, "numbers"),
  STEPS("200,000 numbers through a long pipeline", 100, "steps"),
  LATENCY("10,000 elements a second", 300_000, "elements"),
  LARGE_GROUP("`GroupByKey` of 200-byte values", 10_000_000, "values"),
  SKEWED_GROUP("`GroupByKey` of 200-byte values, half under one key", 10_000_000, "values"),
  LARGE_COMBINE("`Combine`, two values a key", 10_000_000, "keys"),
  NEW_KEYS("Ever-new keys and windows, 50,000 a second", 30_000_000, "elements"),
  STATEFUL_STREAM("Stateful DoFn on a stream, 100,000 keys", 100_000_000, "elements"),
  LARGE_STATE("1,000 bytes a key, read and written at random", 2_000_000, "keys"),
  TIMERS("One event-time timer a key", 10_000_000, "timers"),
  CHANGING_STATE("1,000 bytes a key, 1% changed a second", 1_000_000, "keys"),
  TOPIC("`KV<Long,String>` from one job to another", 2_000_000, "elements");

  private final String title;
  private final long size;
  private final String unit;

  Load(String title, long size, String unit) {
    this.title = title;
    this.size = size;
    this.unit = unit;
  }

  /** Reads a name such as {@code word-count}. */
  public static Load named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  public long size(double scale) {
    return this == TINY ? size : Math.max(1, Math.round(size * scale));
  }

  public String describe(double scale) {
    return String.format(Locale.ROOT, "%s, %,d %s", title, size(scale), unit);
  }

  public boolean isNexmark() {
    return name().startsWith("NEXMARK");
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
