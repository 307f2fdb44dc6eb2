package io.streamsbeam.tests.suite;

final class WidthThreeTest extends ValidatesRunnerSuite {
  WidthThreeTest() {
    // It shards by thread, yet wants every batch full.
    super(3, "transforms.GroupIntoBatchesTest#testWithShardedKeyInGlobalWindow");
  }
}
