package io.streamsbeam.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.security.Key;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.VarLongCoder;
import org.apache.beam.sdk.io.BoundedSource;
import org.apache.beam.sdk.io.GenerateSequence;
import org.apache.beam.sdk.io.Read;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.state.TimeDomain;
import org.apache.beam.sdk.state.Timer;
import org.apache.beam.sdk.state.TimerSpec;
import org.apache.beam.sdk.state.TimerSpecs;
import org.apache.beam.sdk.transforms.Contextful;
import org.apache.beam.sdk.transforms.Count;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.GroupByKey;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.transforms.ParDo;
import org.apache.beam.sdk.transforms.Requirements;
import org.apache.beam.sdk.transforms.View;
import org.apache.beam.sdk.transforms.WithKeys;
import org.apache.beam.sdk.transforms.windowing.AfterPane;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.Repeatedly;
import org.apache.beam.sdk.transforms.windowing.Sessions;
import org.apache.beam.sdk.transforms.windowing.Window;
import org.apache.beam.sdk.values.KV;
import org.apache.beam.sdk.values.PCollection;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.joda.time.Duration;
import org.joda.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A long piece of work lets a checkpoint pass, and a resume repeats none of it. */
class LongWorkTest {
  private static final int COUNT = 400;
  private static final AtomicInteger CALLS = new AtomicInteger();

  /** Calls past the twentieth are slow while this is set, so the job is stopped in the middle. */
  private static volatile boolean slow;

  private static volatile boolean shuffled;
  private static volatile CountDownLatch stuck;

  @TempDir Path folder;

  private static long call(long value) {
    if (CALLS.incrementAndGet() > 20 && slow) {
      LockSupport.parkNanos(30_000_000);
    }
    return value;
  }

  /** Cannot be cut, like a gzip file. */
  static final class Uncut extends BoundedSource<Long> {
    @Override
    public List<Uncut> split(long bytes, PipelineOptions options) {
      return List.of(this);
    }

    @Override
    public long getEstimatedSizeBytes(PipelineOptions options) {
      return COUNT;
    }

    @Override
    public Coder<Long> getOutputCoder() {
      return VarLongCoder.of();
    }

    @Override
    public BoundedReader<Long> createReader(PipelineOptions options) {
      return new BoundedReader<>() {
        long at;

        @Override
        public boolean start() {
          return true;
        }

        @Override
        public boolean advance() {
          return ++at < COUNT;
        }

        @Override
        public Long getCurrent() {
          return shuffled ? COUNT - 1 - at : at;
        }

        @Override
        public Uncut getCurrentSource() {
          return Uncut.this;
        }

        @Override
        public void close() {}
      };
    }
  }

  static final class Later extends DoFn<KV<Long, Long>, Long> {
    @TimerId("later")
    final TimerSpec spec = TimerSpecs.timer(TimeDomain.EVENT_TIME);

    @ProcessElement
    public void process(@TimerId("later") Timer later) {
      later.set(Instant.EPOCH);
    }

    @OnTimer("later")
    public void fire(@Key Long key, OutputReceiver<Long> out) {
      out.output(key);
    }
  }

  private static Pipeline pipeline(Jobs jobs, String work) {
    Pipeline pipeline = Jobs.pipeline();
    PCollection<Long> numbers = pipeline.apply(Read.from(new Uncut()));
    PCollection<KV<Long, Long>> pairs =
        numbers.apply(WithKeys.of((Long n) -> n).withKeyType(TypeDescriptors.longs()));
    PCollection<Long> results =
        switch (work) {
          case "read" -> numbers;
          case "timers" -> pairs.apply(ParDo.of(new Later()));
          case "gate" -> {
            PCollectionView<Long> count = numbers.apply(Count.globally()).apply(View.asSingleton());
            yield numbers.apply(
                MapElements.into(TypeDescriptors.longs())
                    .via(
                        Contextful.fn(
                            (Long n, Contextful.Fn.Context context) -> n,
                            Requirements.requiresSideInputs(count))));
          }
          default ->
              pairs
                  .apply(window(work))
                  .apply(GroupByKey.create())
                  .apply(org.apache.beam.sdk.transforms.Keys.create());
        };
    jobs.gather(results, n -> "" + call(n));
    return pipeline;
  }

  private static Window<KV<Long, Long>> window(String work) {
    return switch (work) {
      case "sessions" -> Window.into(Sessions.withGapDuration(Duration.millis(5)));
      case "triggers" ->
          Window.<KV<Long, Long>>configure()
              .triggering(Repeatedly.forever(AfterPane.elementCountAtLeast(9)))
              .discardingFiredPanes();
      default -> Window.into(new GlobalWindows());
    };
  }

  private void stopInTheMiddle(Jobs jobs, String work, Tuning tuning) {
    CALLS.set(0);
    slow = true;
    shuffled = false;
    RunningJob job = jobs.start(pipeline(jobs, work), tuning);
    await().pollInterval(5, TimeUnit.MILLISECONDS).until(() -> CALLS.get() > 20);
    job.stop();
    assertThat(Jobs.outcome(job).state()).isEqualTo(Outcome.State.STOPPED);
    slow = false;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "read",
        "tables",
        "spilled tables",
        "sessions",
        "spilled sessions",
        "triggers",
        "timers",
        "gate",
        "spilled gate"
      })
  void aJobStopsInTheMiddleAndDoesEachThingOnce(String name) {
    String work = name.replace("spilled ", "");
    Tuning tuning = work.equals(name) ? Jobs.FAST : Jobs.CRAMPED;
    Jobs jobs = new Jobs(folder);
    stopInTheMiddle(jobs, work, tuning);
    assertThat(CALLS.get()).isLessThan(COUNT);

    assertThat(jobs.run(pipeline(jobs, work), tuning)).hasSize(COUNT).doesNotHaveDuplicates();
  }

  @Test
  void aSourceThatReadsInAnotherOrderIsNotSkippedBlindly() {
    Jobs jobs = new Jobs(folder);
    stopInTheMiddle(jobs, "read", Jobs.FAST);
    shuffled = true;

    assertThat(Jobs.outcome(jobs.start(pipeline(jobs, "read"), Jobs.FAST)).failure().message())
        .contains("does not give the records that it gave before");
  }

  static final class Stick extends DoFn<Long, Long> {
    @ProcessElement
    public void process() throws InterruptedException {
      stuck.await();
    }
  }

  @Test
  void aStuckStepStopsNoOtherAndItsCheckpointIsGivenUpByName() {
    stuck = new CountDownLatch(1);
    slow = false;
    Queue<String> warnings = new ConcurrentLinkedQueue<>();
    Logger log = Logger.getLogger("io.streamsbeam.engine");
    Handler handler =
        new Handler() {
          @Override
          public void publish(LogRecord record) {
            warnings.add(record.getMessage());
          }

          @Override
          public void flush() {}

          @Override
          public void close() {}
        };
    log.addHandler(handler);
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=10");
    pipeline.apply(Create.of(1L)).apply("Stick", ParDo.of(new Stick()));
    jobs.gather(
        pipeline.apply(
            "Stream", GenerateSequence.from(0).withRate(100, Duration.standardSeconds(1))),
        n -> "" + call(n));
    RunningJob job = jobs.start(pipeline, new Tuning(Jobs.FAST.memoryBudget(), true, 20, 1000));
    try {
      await()
          .atMost(1, TimeUnit.MINUTES)
          .until(
              () ->
                  warnings.stream()
                      .anyMatch(
                          line -> line.matches("A checkpoint is given up .*the step 'Stick'.*")));
      int calls = CALLS.get();
      await().until(() -> CALLS.get() > calls + 5);
      stuck.countDown();

      job.savepoint(folder.resolve("saved")).join();
    } finally {
      log.removeHandler(handler);
      job.cancel();
      Jobs.outcome(job);
    }
  }

  @Test
  void anInterruptFlagThatUserCodeLeavesSetHarmsNeitherSpillsNorCheckpoints() {
    Jobs jobs = new Jobs(folder);
    Pipeline pipeline = Jobs.pipeline("--checkpointMillis=1");
    jobs.gather(
        pipeline
            .apply(GenerateSequence.from(0).to(5000))
            .apply(WithKeys.of((Long n) -> n % 2).withKeyType(TypeDescriptors.longs()))
            .apply(GroupByKey.create()),
        group -> {
          Thread.currentThread().interrupt();
          return "" + Jobs.sorted(group.getValue()).size();
        });

    assertThat(jobs.run(pipeline, new Tuning(256 << 10, true))).containsExactly("2500", "2500");
  }
}
