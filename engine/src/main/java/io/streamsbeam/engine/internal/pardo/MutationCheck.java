package io.streamsbeam.engine.internal.pardo;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.CoderException;
import org.apache.beam.sdk.util.IllegalMutationException;
import org.apache.beam.sdk.util.MutationDetector;
import org.apache.beam.sdk.util.MutationDetectors;
import org.jspecify.annotations.Nullable;

/** Finds a DoFn that changes an element that it was given, or has put out. */
final class MutationCheck {
  /** A long bundle is checked in parts, so that its elements need not all stay in memory. */
  private static final int MOST_WATCHED = 10_000;

  private record Watched(MutationDetector detector, String role) {}

  private final String step;
  private final List<Watched> watched = new ArrayList<>();

  MutationCheck(String step) {
    this.step = step;
  }

  void watchInput(@Nullable Object value, Coder<Object> coder) {
    if (watched.size() >= MOST_WATCHED) {
      verify();
    }
    watch(value, coder, "that it was given");
  }

  void watchOutput(@Nullable Object value, Coder<Object> coder) {
    watch(value, coder, "after it had put it out");
  }

  void verify() {
    for (Watched each : watched) {
      try {
        each.detector().verifyUnmodified();
      } catch (IllegalMutationException e) {
        throw new IllegalMutationException(
            "The step '%s' changed an element %s, from %s to %s. Change a copy instead."
                .formatted(step, each.role(), text(e.getSavedValue()), text(e.getNewValue())),
            e.getSavedValue(),
            e.getNewValue());
      }
    }
    watched.clear();
  }

  /** Shows the contents of an array, too. */
  private static String text(@Nullable Object value) {
    String inBrackets = Arrays.deepToString(new Object[] {value});
    return inBrackets.substring(1, inBrackets.length() - 1);
  }

  private void watch(@Nullable Object value, Coder<Object> coder, String role) {
    try {
      watched.add(new Watched(MutationDetectors.forValueWithCoder(value, coder), role));
    } catch (CoderException e) {
      throw new UncheckedIOException(e);
    }
  }
}
