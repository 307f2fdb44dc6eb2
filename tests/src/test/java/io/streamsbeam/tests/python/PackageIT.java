package io.streamsbeam.tests.python;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.tests.kit.BeamPython;
import io.streamsbeam.tests.kit.Outcome;
import io.streamsbeam.tests.kit.Product;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tests in {@code python/tests}. {@code -Dpython.all} runs all of Beam's. */
class PackageIT {
  private static final Path TESTS = Product.CHECKOUT.resolve("python/tests");
  private static final Duration LIMIT = Duration.ofMinutes(20);

  /** Ours but for the slowest, and those of Beam's that ours do not repeat. */
  private static final String SHARE =
      "test_runner and not (never_waits or harness_runs) or custom_merging or windowed_side or test_metrics or initiated_checkpointing or watermark_tracking or callbacks";

  @TempDir Path folder;

  @Test
  void theWheelRunsPipelinesAndBeamsOwnTestsPass() throws Exception {
    try (Product product = BeamPython.in(folder)) {
      String wheel =
          product
              .startProgram(Product.CHECKOUT.resolve("python/build-wheel"), "--no-build-isolation")
              .finish()
              .succeeded()
              .out()
              .strip();
      product
          .startProgram(
              BeamPython.require(),
              "-m",
              "pip",
              "install",
              "--quiet",
              "--no-deps",
              "--no-index",
              "--target",
              folder.resolve("site"),
              wheel)
          .finish()
          .succeeded();

      Outcome tests =
          product
              .with("PYTHONPATH", folder.resolve("site"))
              .with("STREAMS_BEAM_CLASS_DATA", "off")
              .startProgram(
                  BeamPython.require(),
                  "-m",
                  "pytest",
                  "-q",
                  "--tb=short",
                  "--basetemp",
                  folder.resolve("pytest"),
                  "-k",
                  Boolean.getBoolean("python.all") ? "" : SHARE,
                  TESTS)
              .finish(LIMIT);

      assertThat(tests.succeeded().out()).containsPattern("\\d\\d passed");
      System.out.println(tests.out());
    }
  }
}
