package io.streamsbeam.cli.internal.jobs.show;

import java.time.Duration;
import java.util.Locale;

/** Numbers, rounded for people. */
public final class Amounts {
  private Amounts() {}

  public static String percent(double part) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * part);
  }

  public static String time(long millis) {
    return millis < 1000 ? Math.max(0, millis) + "ms" : Durations.text(Duration.ofMillis(millis));
  }

  public static String bytes(long bytes) {
    String[] units = {"B", "kB", "MB", "GB", "TB"};
    int unit = (int) Math.min(units.length - 1, Math.log10(Math.max(1, bytes * 1.00005)) / 3);
    return unit == 0
        ? bytes + " B"
        : String.format(Locale.ROOT, "%.1f %s", bytes / Math.pow(1000, unit), units[unit]);
  }

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  static String rate(double perSecond) {
    return String.format(
        Locale.ROOT, perSecond > 0 && perSecond < 10 ? "%.1f" : "%,.0f", perSecond);
  }
}
