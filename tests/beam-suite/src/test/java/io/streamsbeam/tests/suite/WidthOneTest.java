package io.streamsbeam.tests.suite;

final class WidthOneTest extends ValidatesRunnerSuite {
  WidthOneTest() {
    super(1);
  }
}
