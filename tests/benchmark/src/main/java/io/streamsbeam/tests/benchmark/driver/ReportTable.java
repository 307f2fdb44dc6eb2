package io.streamsbeam.tests.benchmark.driver;

import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** A Markdown table whose first column is text and whose others are figures. */
final class ReportTable {
  private final StringBuilder text = new StringBuilder();
  private boolean empty = true;

  ReportTable(String... headings) {
    append(List.of(headings));
    text.append("|---|");
    text.append(String.join("", Collections.nCopies(headings.length - 1, "--:|"))).append('\n');
  }

  static String seconds(double seconds) {
    return figure("%.1f s", seconds);
  }

  static String millis(double nanos) {
    return figure("%.1f ms", nanos / 1e6);
  }

  static String megabytes(double bytes) {
    return figure("%,.0f MB", bytes / (1 << 20));
  }

  static String count(double count) {
    return figure("%,.0f", count);
  }

  static String ratio(double ratio) {
    return figure(ratio < 1 ? "%.2f" : "%.1f", ratio);
  }

  static String percent(double share) {
    return figure("%.1f%%", share * 100);
  }

  void add(String... cells) {
    empty = false;
    append(List.of(cells));
  }

  /** The table and a blank line, or nothing if it has no rows. */
  @Override
  public String toString() {
    return empty ? "" : text + "\n";
  }

  private void append(List<String> cells) {
    text.append("| ").append(String.join(" | ", cells)).append(" |\n");
  }

  private static String figure(String format, double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, format, value);
  }
}
