package io.streamsbeam.tests.benchmark.driver;

import java.util.Locale;

/** What runs a load. */
enum Runner {
  STREAMS_BEAM("streams-beam"),
  FLINK("Flink"),
  FLINK_ROCKSDB("Flink with RocksDB"),
  DIRECT("DirectRunner"),
  LOOP("plain loop");

  private final String title;

  Runner(String title) {
    this.title = title;
  }

  String title() {
    return title;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
