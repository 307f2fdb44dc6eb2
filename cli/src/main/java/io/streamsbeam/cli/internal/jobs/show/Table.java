package io.streamsbeam.cli.internal.jobs.show;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Text in columns. Each row stays on one line, whatever its cells hold. */
public final class Table {
  /** A longer cell pushes only its own row out of line. */
  private static final int WIDEST_COLUMN = 70;

  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    add(headings);
  }

  public void add(String... cells) {
    rows.add(Stream.of(cells).map(Table::printable).toList());
  }

  boolean isEmpty() {
    return rows.size() == 1;
  }

  /** Names come from applications and servers, which must not control the terminal. */
  static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    text.chars()
        .forEach(c -> shown.append(Character.isISOControl(c) ? "\\u%04x".formatted(c) : (char) c));
    return shown.toString();
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Math.min(row.get(i).length(), WIDEST_COLUMN));
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        line.append(row.get(i))
            .append(" ".repeat(Math.max(0, widths[i] - row.get(i).length()) + 2));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
