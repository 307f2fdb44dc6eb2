package io.streamsbeam.tests.benchmark.driver;

import io.streamsbeam.tests.benchmark.loads.Load;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the benchmark's user adds to each run of streams-beam, to try a setting or to profile. */
record ExtraOptions(List<String> options, List<String> jvmOptions, @Nullable Path recordings) {
  List<String> jvmOptionsFor(Load load) {
    List<String> all = new ArrayList<>(jvmOptions);
    if (recordings != null) {
      // Without these two, samples in inlined code are charged to the nearest safepoint.
      all.add("-XX:+UnlockDiagnosticVMOptions");
      all.add("-XX:+DebugNonSafepoints");
      all.add(
          "-XX:StartFlightRecording=settings=profile,filename="
              + recordings.resolve(load + ".jfr"));
    }
    return all;
  }
}
