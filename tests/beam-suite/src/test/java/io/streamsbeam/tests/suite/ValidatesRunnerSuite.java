package io.streamsbeam.tests.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.beam.sdk.testing.TestPipeline;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.runner.Result;
import org.junit.runner.notification.Failure;

/** Beam's own tests of a runner, on {@code TestStreamsRunner} at one width. */
abstract class ValidatesRunnerSuite {
  /** Pinned, so that a change in how tests are found cannot shrink the suite unseen. */
  private static final int TESTS = 395;

  private static final Duration LIMIT = Duration.ofMinutes(3);

  private final int width;
  private final Set<String> leftOut;

  ValidatesRunnerSuite(int width, String... leftOut) {
    this.width = width;
    this.leftOut = Set.of(leftOut);
  }

  /** {@code -Dbeam.tests=TEXT} runs only the tests whose names contain the text. */
  @TestFactory
  Stream<DynamicTest> passes() throws Exception {
    System.setProperty(
        TestPipeline.PROPERTY_BEAM_TEST_PIPELINE_OPTIONS,
        "[\"--runner=TestStreamsRunner\", \"--parallelWidths=" + width + "\"]");
    List<BeamTestCase> tests = BeamTestCase.validatesRunner();
    assertThat(tests).hasSize(TESTS);
    String wanted = System.getProperty("beam.tests", "");
    return tests.stream()
        .filter(test -> test.name().contains(wanted) && !leftOut.contains(test.name()))
        .map(test -> dynamicTest(test.name(), () -> run(test)));
  }

  static void run(BeamTestCase test) {
    Result result = assertTimeoutPreemptively(LIMIT, test::run, test.name());
    if (!result.wasSuccessful()) {
      Failure first = result.getFailures().get(0);
      throw new AssertionError(test.name() + ": " + first.getMessage(), first.getException());
    }
    assertThat(result.getRunCount() - result.getAssumptionFailureCount())
        .as("runs of %s", test.name())
        .isOne();
  }
}
