package io.streamsbeam.tests.faults;

import static org.apache.beam.sdk.values.TypeDescriptors.longs;
import static org.apache.beam.sdk.values.TypeDescriptors.strings;

import java.io.File;
import java.security.Key;
import java.util.Objects;
import java.util.stream.StreamSupport;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.metrics.Counter;
import org.apache.beam.sdk.metrics.Metrics;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.state.BagState;
import org.apache.beam.sdk.state.StateSpec;
import org.apache.beam.sdk.state.StateSpecs;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.state.ValueState;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.Flatten;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.transforms.ToString;
import org.apache.beam.sdk.transforms.Values;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.FixedWindows;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionList;
import org.apache.beam.sdk.values.PCollectionView;
import org.joda.time.Duration;

/** An application with each thing that a checkpoint must hold, and output that never varies. */
@SuppressWarnings("unused") // Beam reads state and timer declarations by reflection.
public final class Ledger {
  private static final int ACCOUNTS = 101;

  /** The application's options. */
  public interface Options extends PipelineOptions {
    long getEntries();

    void setEntries(long entries);

    long getPeriodMillis();

    void setPeriodMillis(long millis);

    /** Takes the output. A file named {@code hurry} in it lets the job finish. */
    String getFolder();

    void setFolder(String folder);
  }

  private Ledger() {}

  public static void main(String[] args) {
    Options options = PipelineOptionsFactory.fromArgs(args).as(Options.class);
    File hurry = new File(options.getFolder(), "hurry");
    FixedWindows period = FixedWindows.of(Duration.millis(options.getPeriodMillis()));
    Pipeline pipeline = Pipeline.create(options);

    PCollection<KV<Long, Long>> entries =
        pipeline
            .apply(Read.from(new PacedNumbers(0, 1, options.getEntries(), hurry)))
            .apply(WithKeys.of((Long n) -> n * n % ACCOUNTS).withKeyType(longs()));
    PCollection<KV<Long, Long>> periods = entries.apply("Periods", Window.into(period));
    PCollectionView<Long> total =
        periods.apply(Values.create()).apply(Sum.longsGlobally().asSingletonView());

    PCollection<String> statements =
        lines("statement", period, periods.apply(ParDo.of(new Statement())));
    statements.apply(
        "WriteUnsharded",
        TextIO.write().to(options.getFolder() + "/unsharded").withWindowedWrites());

    PCollectionList.of(lines("balance", period, entries.apply(ParDo.of(new Balance()))))
        .and(statements)
        .and(
            lines(
                "share",
                period,
                periods
                    .apply(GroupByKey.create())
                    .apply(ParDo.of(new Share()).withSideInput("total", total))))
        .and(
            lines(
                "visit",
                period,
                entries
                    .apply("Visits", Window.into(Sessions.withGapDuration(Duration.millis(70))))
                    .apply(Count.perKey())))
        .apply(Flatten.pCollections())
        .apply(
            "WritePeriods",
            TextIO.write()
                .to(options.getFolder() + "/period")
                .withWindowedWrites()
                .withNumShards(3));

    pipeline
        .apply("Archive", GenerateSequence.from(0).to(options.getEntries()))
        .apply(ParDo.of(new Dawdle(hurry)))
        .apply("SumArchive", Sum.longsGlobally())
        .apply(ToString.elements())
        .apply(
            "WriteArchive", TextIO.write().to(options.getFolder() + "/archive").withNumShards(1));

    pipeline.run().waitUntilFinish();
  }

  private static PCollection<String> lines(
      String kind, FixedWindows period, PCollection<KV<Long, Long>> results) {
    return results
        .apply(kind + "Text", MapElements.into(strings()).via(result -> kind + " " + result))
        .apply(kind + "Periods", Window.into(period));
  }

  /** State that lasts as long as the job: one lost or repeated entry changes all later lines. */
  private static final class Balance extends DoFn<KV<Long, Long>, KV<Long, Long>> {
    private final Counter booked = Metrics.counter("ledger", "booked");

    @StateId("balance")
    private final StateSpec<ValueState<Long>> balanceSpec = StateSpecs.value();

    @RequiresTimeSortedInput
    @ProcessElement
    public void process(
        @Element KV<Long, Long> entry,
        @StateId("balance") ValueState<Long> balance,
        OutputReceiver<KV<Long, Long>> out) {
      balance.write(Objects.requireNonNullElse(balance.read(), 0L) + entry.getValue());
      booked.inc();
      out.output(KV.of(entry.getValue(), balance.read()));
    }
  }

  /** State and a timer for each window. */
  private static final class Statement extends DoFn<KV<Long, Long>, KV<Long, Long>> {
    @StateId("amounts")
    private final StateSpec<BagState<Long>> amountsSpec = StateSpecs.bag();

    @TimerId("close")
    private final TimerSpec closeSpec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(
        @Element KV<Long, Long> entry,
        BoundedWindow window,
        @StateId("amounts") BagState<Long> amounts,
        @TimerId("close") Timer close) {
      amounts.add(entry.getValue());
      close.set(window.maxTimestamp());
    }

    @OnTimer("close")
    public void close(
        @Key Long account,
        @StateId("amounts") BagState<Long> amounts,
        OutputReceiver<KV<Long, Long>> out) {
      out.output(KV.of(account, sum(amounts.read())));
    }
  }

  /** Pending groups, and elements that wait for a side input. */
  private static final class Share extends DoFn<KV<Long, Iterable<Long>>, KV<Long, Long>> {
    @ProcessElement
    public void process(
        @Element KV<Long, Iterable<Long>> account,
        @SideInput("total") Long total,
        OutputReceiver<KV<Long, Long>> out) {
      out.output(KV.of(account.getKey(), total - sum(account.getValue())));
    }
  }

  /** Keeps a bounded source in the middle of a split. */
  private static final class Dawdle extends DoFn<Long, Long> {
    private final File hurry;

    Dawdle(File hurry) {
      this.hurry = hurry;
    }

    @ProcessElement
    public void process(@Element Long n, OutputReceiver<Long> out) throws InterruptedException {
      if (!hurry.exists()) {
        Thread.sleep(2);
      }
      out.output(n);
    }
  }

  private static long sum(Iterable<Long> amounts) {
    return StreamSupport.stream(amounts.spliterator(), false).mapToLong(Long::longValue).sum();
  }
}
