package io.streamsbeam.tests.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.BigEndianLongCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.values.KV;
import org.joda.time.Duration;

/**
 * Counts an endless sequence in its state, and appends each element and its count to a file. So the
 * file shows every loss and every repeat. While a file named {@code poison} exists, it fails.
 */
@SuppressWarnings("unused") // Beam reads state declarations by reflection.
public final class Till {
  /** The versions of the application. */
  public interface Options extends PipelineOptions {
    @Default.String("Count")
    String getStep();

    void setStep(String name);

    /** Starts each line. */
    @Default.String("v1")
    String getLabel();

    void setLabel(String label);

    boolean getFixedLength();

    void setFixedLength(boolean otherCoder);

    boolean getBrokenSetup();

    void setBrokenSetup(boolean broken);
  }

  private Till() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    Coder<Long> coder = options.getFixedLength() ? BigEndianLongCoder.of() : VarLongCoder.of();
    Pipeline pipeline = Pipeline.create(options);
    pipeline
        .apply("Numbers", GenerateSequence.from(0).withRate(100, Duration.standardSeconds(1)))
        .apply("Key", WithKeys.of("all"))
        .apply(
            options.getStep(),
            ParDo.of(new Tallying(options.getLabel(), coder, options.getBrokenSetup())));
    pipeline.run().waitUntilFinish();
  }

  private static final class Tallying extends DoFn<KV<String, Long>, Void> {
    private final String label;
    private final boolean brokenSetup;

    @StateId("seen")
    private final StateSpec<ValueState<Long>> seenSpec;

    Tallying(String label, Coder<Long> coder, boolean brokenSetup) {
      this.label = label;
      this.brokenSetup = brokenSetup;
      this.seenSpec = StateSpecs.value(coder);
    }

    @Setup
    public void setUp() {
      if (brokenSetup) {
        throw new IllegalStateException("no database");
      }
    }

    @ProcessElement
    public void process(@Element KV<String, Long> number, @StateId("seen") ValueState<Long> seen)
        throws IOException {
      if (Files.exists(Path.of("poison"))) {
        throw new IllegalStateException("poisoned");
      }
      long count = Objects.requireNonNullElse(seen.read(), 0L) + 1;
      seen.write(count);
      Files.writeString(
          Path.of("till.txt"),
          label + " " + number.getValue() + " " + count + "\n",
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND);
    }
  }
}
