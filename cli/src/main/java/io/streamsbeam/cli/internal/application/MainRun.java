package io.streamsbeam.cli.internal.application;

import io.streamsbeam.cli.internal.shell.ExitStatus;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsPipelineOptions;
import io.streamsbeam.sdk.internal.ContextChoice;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StartingState;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import io.streamsbeam.translator.internal.JobRuntime;
import io.streamsbeam.translator.internal.PipelineSubmission;
import io.streamsbeam.translator.internal.RunnerHost;
import io.streamsbeam.translator.internal.Submitter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.apache.beam.sdk.Pipeline;
import org.jspecify.annotations.Nullable;

/** An application's {@code main} on a thread of its own, which the command sees as events. */
public final class MainRun implements RunnerHost {

  /** What the command wants of the application's pipeline. */
  public enum Goal {
    RUN,
    DETACH,
    BUNDLE,
    PLAN
  }

  private final Application application;
  private final Goal goal;
  private final @Nullable Path bundleFile;
  private final Shell shell;
  private final BlockingQueue<MainEvent> events = new LinkedBlockingQueue<>();
  private final List<JobHandle> jobs = new CopyOnWriteArrayList<>();
  private final Set<String> cancelledByMain = ConcurrentHashMap.newKeySet();
  private final AtomicReference<@Nullable StartingState> state = new AtomicReference<>();
  private volatile @Nullable String firstName;
  private volatile boolean exiting;
  private volatile boolean failed;

  public MainRun(Application application, Goal goal, @Nullable Path bundleFile, Shell shell) {
    this.application = application;
    this.goal = goal;
    this.bundleFile = bundleFile;
    this.shell = shell;
  }

  /** The name goes before one that {@code main} sets. Its later jobs start empty. */
  public void startFirstJobWith(@Nullable StartingState given, @Nullable String name) {
    state.set(given);
    firstName = name;
  }

  /** Starts {@code main}. Its call of {@code System.exit} will count as its end. */
  public void start(ExitGuard guard) {
    guard.onApplicationExit(
        () -> {
          exiting = true;
          events.add(new MainEvent.Ended(null));
        });
    guard.watch(jobs);
    RunnerHost.CURRENT.set(this);
    new Thread(new ThreadGroup("application"), this::runMain, "main").start();
  }

  /** Waits for what {@code main} does next. */
  public MainEvent next() throws InterruptedException {
    return events.take();
  }

  /** The status of a {@code main} that has ended before it ran a pipeline; mostly this throws. */
  public int endedEarly(MainEvent event) {
    if (event instanceof MainEvent.Ended ended && ended.thrown() != null) {
      throw application.faults().explain(ended.thrown());
    }
    if (!application.isAskedForHelp()) {
      throw application.ranNoPipeline();
    }
    return ExitStatus.DONE;
  }

  /** Whether the application itself, by {@code cancel()}, failing or exiting, stopped this job. */
  public boolean cancelled(JobHandle job) {
    return exiting || cancelledByMain.contains(job.id());
  }

  /** Whether {@code main} has thrown. */
  public boolean hasFailed() {
    return failed;
  }

  private void runMain() {
    Throwable thrown = null;
    try {
      application.callMain();
      awaitFirstJobOfOtherThreads();
    } catch (Throwable t) {
      thrown = t;
    }
    events.add(new MainEvent.Ended(thrown));
    if (thrown != null) {
      failed = true;
      // An endless job would keep the command, and so the report of this failure, waiting.
      for (JobHandle job : jobs) {
        if (job.attached() && !job.status().state().isTerminal()) {
          cancelledByMain.add(job.id());
          job.cancel();
        }
      }
    }
  }

  /** A {@code main} may leave its work to a thread, for which the java command would wait. */
  private void awaitFirstJobOfOtherThreads() throws InterruptedException {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (jobs.isEmpty()) {
      Optional<Thread> worker =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> !thread.isDaemon() && !thread.equals(Thread.currentThread()))
              .filter(thread -> group.parentOf(thread.getThreadGroup()))
              .findAny();
      if (worker.isEmpty()) {
        return;
      }
      worker.get().join(100);
    }
  }

  @Override
  public void configure(StreamsPipelineOptions options) {
    if (goal == Goal.BUNDLE || goal == Goal.PLAN) {
      options.setContextType(ContextChoice.FOR_BUNDLES);
    }
  }

  @Override
  public Submitted submit(Pipeline pipeline, StreamsPipelineOptions options) {
    StartingState given = state.getAndSet(null);
    if (given != null && firstName != null) {
      options.setJobName(firstName);
    }
    var flags = new PipelineSubmission.Flags(application.jars(), goal == Goal.DETACH, given);
    Submission submission = new PipelineSubmission(pipeline, options, shell.environment(), flags);
    StreamsContext context = Submitter.contextFor(submission);
    if (goal == Goal.PLAN) {
      stopMain(new MainEvent.Planned(JobRuntime.graphOf(submission.program()).plan()));
    }
    if (bundleFile != null) {
      options.setBundleFile(bundleFile.toString());
    }
    JobHandle job = Submitter.submit(submission, context);
    if (!context.runsJobs()) {
      // What main does next takes the job to have run: it may read its output, or delete its input.
      stopMain(new MainEvent.Bundled(job));
    }
    jobs.add(job);
    // An ended job would keep its whole pipeline in memory.
    jobs.removeIf(
        earlier ->
            !earlier.equals(job) && earlier.attached() && earlier.status().state().isTerminal());
    events.add(new MainEvent.Submitted(job));
    return new Submitted(job, use -> observe(job, use));
  }

  private void observe(JobHandle job, Use use) {
    if (use == Use.CANCEL) {
      cancelledByMain.add(job.id());
    } else if (goal == Goal.DETACH) {
      stopMain(new MainEvent.Waiting());
    }
  }

  /** Holds the calling thread until the process ends. An exception could be caught and retried. */
  private void stopMain(MainEvent reason) {
    events.add(reason);
    while (true) {
      Thread.interrupted();
      LockSupport.park(this);
    }
  }
}
