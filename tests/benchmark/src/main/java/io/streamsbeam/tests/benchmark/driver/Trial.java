package io.streamsbeam.tests.benchmark.driver;

import io.streamsbeam.tests.benchmark.loads.Load;
import java.util.List;

/** One way to run a load. */
record Trial(
    Load load, double scale, Runner runner, List<String> jvmOptions, List<String> options) {

  Trial(Load load, double scale, Runner runner) {
    this(load, scale, runner, List.of(), List.of());
  }

  Trial withJvmOption(String option) {
    return new Trial(load, scale, runner, List.of(option), options);
  }

  Trial withOption(String option) {
    return new Trial(load, scale, runner, jvmOptions, List.of(option));
  }

  @Override
  public String toString() {
    return load + " at scale " + scale + " on " + runner + (options.isEmpty() ? "" : " " + options);
  }
}
