package io.streamsbeam.tests.release;

import static org.apache.beam.sdk.values.TypeDescriptors.strings;

import java.io.File;
import java.io.IOException;
import java.util.Objects;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.io.range.OffsetRange;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.apache.beam.sdk.schemas.JavaFieldSchema;
import org.apache.beam.sdk.schemas.Schema;
import org.apache.beam.sdk.schemas.annotations.DefaultSchema;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.Combine;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.Impulse;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.splittabledofn.ManualWatermarkEstimator;
import org.apache.beam.sdk.transforms.splittabledofn.RestrictionTracker;
import org.apache.beam.sdk.transforms.splittabledofn.WatermarkEstimators;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.Row;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.joda.time.Duration;
import org.joda.time.Instant;

/**
 * Sums numbers by window and by their remainder, three times: under string keys, under row keys,
 * and in the state of POJO keys. It writes the sums to {@code out} in the working folder.
 */
@SuppressWarnings("unused") // Beam reads state and timer declarations by reflection.
public final class Tally {
  static final int COUNT = 1000;
  static final int KEYS = 7;
  static final int PERIOD = 300;

  /** While a file of this name exists, the job stops halfway, in the middle of a window. */
  static final String PAUSE = "pause";

  /** While a file of this name exists, the first half is gone: only a checkpoint has it. */
  static final String EXPIRED = "expired";

  /** The job makes a file of this name once it has read the first half. */
  static final String HALFWAY = "halfway";

  private static final Schema ROW = Schema.builder().addInt64Field("remainder").build();

  /** The application's options. */
  public interface Options extends PipelineOptions {
    /** Starts each line. */
    ValueProvider<String> getLabel();

    void setLabel(ValueProvider<String> label);
  }

  /** The release needs a key's {@code equals}. */
  @DefaultSchema(JavaFieldSchema.class)
  public static final class Account {
    public long remainder;

    static Account of(long number) {
      Account account = new Account();
      account.remainder = number % KEYS;
      return account;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Account account && account.remainder == remainder;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(remainder);
    }
  }

  private Tally() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    ValueProvider<String> label = options.getLabel();
    Pipeline pipeline = Pipeline.create(options);
    PCollection<Long> numbers =
        pipeline
            .apply(Impulse.create())
            .apply("Numbers", ParDo.of(new Numbers()))
            .apply(Window.into(FixedWindows.of(Duration.millis(PERIOD))));

    PCollection<String> byString =
        numbers
            .apply("Strings", WithKeys.of((Long n) -> "string " + n % KEYS).withKeyType(strings()))
            .apply("SumByString", Sum.longsPerKey())
            .apply(MapElements.into(strings()).via(sum -> sum.getKey() + " " + sum.getValue()));
    PCollection<String> byRow =
        numbers
            .apply("Rows", WithKeys.of((Long n) -> Row.withSchema(ROW).addValue(n % KEYS).build()))
            .setCoder(KvCoder.of(RowCoder.of(ROW), VarLongCoder.of()))
            .apply("GroupByRow", GroupByKey.create())
            .apply(Combine.groupedValues(Sum.ofLongs()))
            .apply(
                MapElements.into(strings())
                    .via(sum -> "row " + sum.getKey().getInt64(0) + " " + sum.getValue()));
    PCollection<String> byPojo =
        numbers
            .apply(
                "Accounts",
                WithKeys.of((Long n) -> Account.of(n))
                    .withKeyType(TypeDescriptor.of(Account.class)))
            .apply("Book", ParDo.of(new Book()));

    PCollectionList.of(byString)
        .and(byRow)
        .and(byPojo)
        .apply(Flatten.pCollections())
        .apply("Label", MapElements.into(strings()).via(line -> label.get() + " " + line))
        .apply("Write", TextIO.write().to("out/sums").withWindowedWrites().withNumShards(2));
    pipeline.run().waitUntilFinish();
  }

  /** Each number below the count, with itself as its timestamp. */
  @DoFn.UnboundedPerElement
  private static final class Numbers extends DoFn<byte[], Long> {
    @GetInitialRestriction
    public OffsetRange all() {
      return new OffsetRange(0, COUNT);
    }

    @GetInitialWatermarkEstimatorState
    public Instant firstWatermark() {
      return Instant.EPOCH;
    }

    @NewWatermarkEstimator
    public WatermarkEstimators.Manual estimator(@WatermarkEstimatorState Instant watermark) {
      return new WatermarkEstimators.Manual(watermark);
    }

    @ProcessElement
    public ProcessContinuation process(
        RestrictionTracker<OffsetRange, Long> tracker,
        ManualWatermarkEstimator<Instant> watermark,
        OutputReceiver<Long> out)
        throws IOException {
      for (long n = tracker.currentRestriction().getFrom(); ; n++) {
        if (n < COUNT / 2 && new File(EXPIRED).exists()) {
          throw new IllegalStateException("Number " + n + " was read again");
        }
        if (n == COUNT / 2 && new File(PAUSE).exists()) {
          new File(HALFWAY).createNewFile();
          return ProcessContinuation.resume().withResumeDelay(Duration.millis(50));
        }
        if (!tracker.tryClaim(n)) {
          return ProcessContinuation.stop();
        }
        if (n == 0 || n == COUNT - 1) {
          System.out.println("Read " + n);
        }
        out.outputWithTimestamp(n, new Instant(n));
        watermark.setWatermark(new Instant(n));
      }
    }
  }

  private static final class Book extends DoFn<KV<Account, Long>, String> {
    @StateId("sum")
    private final StateSpec<ValueState<Long>> sumSpec = StateSpecs.value();

    @TimerId("close")
    private final TimerSpec closeSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<Account, Long> entry,
        BoundedWindow window,
        @StateId("sum") ValueState<Long> sum,
        @TimerId("close") Timer close) {
      // Set only once, so that a timer that a checkpoint lost stays lost.
      if (sum.read() == null) {
        close.set(window.maxTimestamp());
      }
      sum.write(Objects.requireNonNullElse(sum.read(), 0L) + entry.getValue());
      Metrics.counter("tally", "booked").inc();
    }

    @OnTimer("close")
    public void close(
        @Key Account account, @StateId("sum") ValueState<Long> sum, OutputReceiver<String> out) {
      out.output("pojo " + account.remainder + " " + sum.read());
    }
  }
}
