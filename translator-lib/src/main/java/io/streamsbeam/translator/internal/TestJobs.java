package io.streamsbeam.translator.internal;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.translator.internal.boot.ClassPathAgent;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/** Keeps the jobs of tests out of the user's list, in a temporary folder. */
public final class TestJobs {
  private static final Set<Long> OPTION_IDS = ConcurrentHashMap.newKeySet();
  private static @Nullable Scratch home;

  private TestJobs() {}

  /** Submits a test's job. One that the tool was asked to run stays the user's. */
  public static <T> T submit(PipelineOptions options, Supplier<T> submission) {
    if (!ClassPathAgent.isAvailable()) {
      OPTION_IDS.add(options.getOptionsId());
    }
    try {
      return submission.get();
    } finally {
      OPTION_IDS.remove(options.getOptionsId());
    }
  }

  /** What stands for {@code $STREAMS_BEAM_HOME}, if a test is submitting these options. */
  public static synchronized Optional<Path> homeFor(PipelineOptions options) {
    if (OPTION_IDS.isEmpty() || !OPTION_IDS.contains(options.getOptionsId())) {
      return Optional.empty();
    }
    try {
      if (home == null) {
        home = Scratch.create();
        Runtime.getRuntime().addShutdownHook(new Thread(home::close, "streams-beam-test-jobs"));
      }
      return Optional.of(home.path());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
