package io.streamsbeam.base.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/**
 * Undoes what {@code LANG=C} does to arguments: the JVM turns each byte of an accented letter into
 * U+FFFD. Linux still has the bytes as they were typed.
 */
public final class TypedArguments {
  private TypedArguments() {}

  /** The text as it was typed, if it is a damaged part of this process's command line. */
  public static String restore(String text) {
    if (text.indexOf('\uFFFD') < 0) {
      return text;
    }
    try {
      return restore(text, Files.readAllBytes(Path.of("/proc/self/cmdline")));
    } catch (IOException notLinux) {
      return text;
    }
  }

  static String restore(String text, byte[] commandLine) {
    // One character a byte, so that positions in the two agree.
    String damaged = new String(commandLine, US_ASCII);
    Set<String> readings = new HashSet<>();
    for (int at = damaged.indexOf(text); at >= 0; at = damaged.indexOf(text, at + 1)) {
      readings.add(new String(commandLine, at, text.length(), UTF_8));
    }
    return readings.size() == 1 ? readings.iterator().next() : text;
  }
}
