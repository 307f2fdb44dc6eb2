package io.streamsbeam.tests.benchmark.driver;

import java.util.List;
import java.util.function.ToDoubleFunction;

/** The repeats of one trial. Without any, each figure is NaN, which a table shows as a dash. */
record Runs(List<Run> all) {
  static final Runs NONE = new Runs(List.of());

  double seconds() {
    return median(Run::seconds);
  }

  double peakBytes() {
    return median(Run::peakBytes);
  }

  double median(ToDoubleFunction<Run> figure) {
    double[] sorted = all.stream().mapToDouble(figure).sorted().toArray();
    return sorted.length == 0
        ? Double.NaN
        : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
