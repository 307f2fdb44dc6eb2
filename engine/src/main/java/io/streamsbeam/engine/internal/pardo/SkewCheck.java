package io.streamsbeam.engine.internal.pardo;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.EventTime;
import java.util.List;
import java.util.Map;
import org.apache.beam.runners.core.NullSideInputReader;
import org.apache.beam.runners.core.SimpleDoFnRunner;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.DoFnSchemaInformation;
import org.apache.beam.sdk.util.UserCodeException;
import org.apache.beam.sdk.util.WindowedValueMultiReceiver;
import org.apache.beam.sdk.values.TupleTag;
import org.apache.beam.sdk.values.WindowedValue;
import org.apache.beam.sdk.values.WindowedValues;
import org.apache.beam.sdk.values.WindowingStrategy;
import org.joda.time.Duration;
import org.joda.time.Instant;

/** Refuses an output that is further back in time than its DoFn allows. */
final class SkewCheck {
  private final DoFn<Object, Object> fn;

  SkewCheck(DoFn<Object, Object> fn) {
    this.fn = fn;
  }

  @SuppressWarnings("deprecation") // Deprecated for DoFns, but runners must honour it.
  void check(Instant input, Instant output) {
    long back = input.getMillis() - output.getMillis();
    if (output.getMillis() > EventTime.END
        || output.getMillis() < EventTime.START
        || (back > 0 && back > fn.getAllowedTimestampSkew().getMillis())) {
      letBeamJudge(input, new Probe(output, fn.getAllowedTimestampSkew()));
    }
  }

  /** Users search for Beam's message and their tests match it, so Beam's own runner throws it. */
  private static void letBeamJudge(Instant input, Probe probe) {
    WindowedValueMultiReceiver nowhere =
        new WindowedValueMultiReceiver() {
          @Override
          public <T> void output(TupleTag<T> tag, WindowedValue<T> element) {}
        };
    try {
      new SimpleDoFnRunner<>(
              PipelineOptionsFactory.create(),
              probe,
              NullSideInputReader.empty(),
              nowhere,
              new TupleTag<>(),
              List.of(),
              new DoFnStepContext((expiry, callback) -> {}, null, null),
              null,
              Map.of(),
              WindowingStrategy.globalDefault(),
              DoFnSchemaInformation.create(),
              Map.of())
          .processElement(WindowedValues.timestampedValueInGlobalWindow("", input));
    } catch (UserCodeException e) {
      throw new IllegalArgumentException(requireNonNull(e.getCause()).getMessage());
    }
  }

  static final class Probe extends DoFn<String, String> {
    private final Instant time;
    private final Duration skew;

    Probe(Instant time, Duration skew) {
      this.time = time;
      this.skew = skew;
    }

    @ProcessElement
    public void process(ProcessContext context) {
      context.outputWithTimestamp("", time);
    }

    @Override
    @SuppressWarnings("deprecation") // As above.
    public Duration getAllowedTimestampSkew() {
      return skew;
    }
  }
}
