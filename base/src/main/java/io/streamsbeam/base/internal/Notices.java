package io.streamsbeam.base.internal;

/** What the user is told whatever the log level. */
public final class Notices {
  private Notices() {}

  public static void print(String line) {
    System.err.println(line);
  }
}
