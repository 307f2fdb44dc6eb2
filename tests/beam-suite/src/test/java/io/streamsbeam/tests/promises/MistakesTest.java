package io.streamsbeam.tests.promises;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mistakes in user code: those that passing by reference hides, and plain exceptions. */
final class MistakesTest {
  @TempDir private Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"input", "output"})
  void changingAnElementFailsOnlyWhenImmutabilityIsEnforced(String which) {
    Consumer<Pipeline> mistake =
        pipeline ->
            pipeline
                .apply(Create.of(new byte[] {1}, new byte[] {2}))
                .apply("Careless", ParDo.of(new Change(which.equals("input"))));

    assertCaughtBy("--enforceImmutability", mistake, "IllegalMutationException");
  }

  @Test
  void anElementThatItsCoderRefusesFailsOnlyWhenEncodabilityIsEnforced() {
    Consumer<Pipeline> mistake =
        pipeline ->
            pipeline
                .apply(Create.of(1))
                .apply("Careless", MapElements.into(TypeDescriptors.strings()).via(n -> null));

    assertCaughtBy("--enforceEncodability", mistake, "null");
  }

  @Test
  void aFailureNamesItsStepAndEveryDoFnIsTornDown() {
    Shared<Queue<String>> calls = new Shared<>(new ConcurrentLinkedQueue<>());
    try (Job job = new Job(folder, "--parallelWidths=3,After=2")) {
      job.pipeline()
          .apply(GenerateSequence.from(0))
          .apply("Before", ParDo.of(new FailAt(-1, calls)))
          .apply("Broken", ParDo.of(new FailAt(5000, calls)))
          .apply("After", ParDo.of(new FailAt(-1, calls)));
      JobFailure failure = job.start().failure();

      assertThat(failure.step()).startsWith("Broken");
      assertThat(failure.cause()).hasMessage("Not 5000");
      assertThat(Collections.frequency(calls.get(), "teardown"))
          .isEqualTo(Collections.frequency(calls.get(), "setup"))
          .isGreaterThanOrEqualTo(2);
    }
  }

  private void assertCaughtBy(String option, Consumer<Pipeline> mistake, String message) {
    try (Job lenient = new Job(folder)) {
      mistake.accept(lenient.pipeline());
      lenient.start().endsAs(JobState.DONE);
    }
    try (Job strict = new Job(folder, option)) {
      mistake.accept(strict.pipeline());
      JobFailure failure = strict.start().failure();
      assertThat(failure.step()).startsWith("Careless");
      assertThat(failure.message()).contains(message);
    }
  }

  private static final class Change extends DoFn<byte[], byte[]> {
    private final boolean changesInput;

    Change(boolean changesInput) {
      this.changesInput = changesInput;
    }

    @ProcessElement
    public void process(@Element byte[] input, OutputReceiver<byte[]> out) {
      byte[] output = input.clone();
      out.output(output);
      (changesInput ? input : output)[0]++;
    }
  }

  private static final class FailAt extends DoFn<Long, Long> {
    private final long bad;
    private final Shared<Queue<String>> calls;

    FailAt(long bad, Shared<Queue<String>> calls) {
      this.bad = bad;
      this.calls = calls;
    }

    @Setup
    public void setUp() {
      calls.get().add("setup");
    }

    @ProcessElement
    public void process(@Element Long n, OutputReceiver<Long> out) {
      if (n == bad) {
        throw new IllegalArgumentException("Not " + n);
      }
      out.output(n);
    }

    @Teardown
    public void tearDown() {
      calls.get().add("teardown");
    }
  }
}
