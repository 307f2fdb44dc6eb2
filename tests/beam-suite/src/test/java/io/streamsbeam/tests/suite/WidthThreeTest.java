package io.streamsbeam.tests.suite;

final class WidthThreeTest extends ValidatesRunnerSuite {
  WidthThreeTest() {
    super(3);
  }
}
