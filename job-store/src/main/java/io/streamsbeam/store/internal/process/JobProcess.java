package io.streamsbeam.store.internal.process;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Attempt;
import io.streamsbeam.store.internal.Attempt.Ending;
import io.streamsbeam.store.internal.Handover;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobCommandLine;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.Launch;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobState;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The JVM that runs a job from its folder's bundle, as the process that started it sees it. */
public final class JobProcess {
  private static final int KILLED_BY_SIGNAL = 128;

  /** The exit statuses after SIGHUP, SIGINT and SIGTERM. */
  private static final Set<Integer> ASKED_TO_STOP = Set.of(129, 130, 143);

  private final Process process;
  private final Launch launch;
  private final List<Thread> relays = new ArrayList<>();

  private JobProcess(Process process, Launch launch) {
    this.launch = launch;
    this.process = process;
  }

  public static JobProcess start(JobFolder job, Launch launch, Map<String, String> environment)
      throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
                JobCommandLine.of(
                    job, launch, environment, LinkedRuntime.offerTo(job.files()).orElse(null)))
            .directory(workingDirectory(job));
    // A variable that is left alone keeps its bytes, also if this locale cannot decode them.
    builder.environment().keySet().retainAll(environment.keySet());
    environment.forEach(
        (name, value) -> {
          if (!value.equals(builder.environment().get(name))) {
            builder.environment().put(name, value);
          }
        });
    Files.deleteIfExists(job.files().jvmOutput());
    if (!launch.attached()) {
      builder.redirectErrorStream(true).redirectOutput(job.files().jvmOutput().toFile());
    }
    JobProcess started = new JobProcess(builder.start(), launch);
    if (launch.attached()) {
      started.relay(started.process.getInputStream(), () -> System.out);
      started.relay(started.process.getErrorStream(), () -> System.err);
    }
    try {
      // The pipe stays open: by its end an attached job learns that this process has died.
      Handover.send(launch.secrets(), started.process.getOutputStream());
    } catch (IOException exitedAlready) {
      // Waiting for the start tells why.
    }
    return started;
  }

  /** Null stands for this process's own. */
  private static @Nullable File workingDirectory(JobFolder job) {
    File first = new File(job.record().setup().workingDirectory());
    if (first.isDirectory()) {
      return first;
    }
    LoggerFactory.getLogger(JobFolder.LOGGER)
        .warn(
            "The job's working folder {} is gone. It gets the current one.", UserText.quote(first));
    return null;
  }

  private void relay(InputStream from, Supplier<PrintStream> to) {
    Runnable copy =
        () -> {
          byte[] buffer = new byte[8192];
          try (from) {
            for (int length = from.read(buffer); length >= 0; length = from.read(buffer)) {
              to.get().write(buffer, 0, length);
              to.get().flush();
            }
          } catch (IOException closed) {
            // The process has ended.
          }
        };
    Thread thread = new Thread(copy, "streams-beam-output");
    thread.setDaemon(true);
    thread.start();
    relays.add(thread);
  }

  /**
   * Returns once the job runs or has ended.
   *
   * @throws StreamsException if its input, or an option of its JVM, was refused, or if it failed to
   *     take over the state that it was to start with
   */
  public void awaitStart(JobClaim claim) throws IOException {
    JobFolder job = claim.job();
    while (job.stored().unstarted()) {
      if (job.files().isRequested(Request.CANCEL) || exitedWithin(20, job)) {
        endUnstarted(claim);
      }
    }
    Attempt attempt = job.stored();
    JobFailure failure = attempt.failure();
    if (attempt.ending() == Ending.REFUSED && failure != null) {
      awaitExit();
      throw StreamsException.input(failure.message());
    }
    if (attempt.ending() == Ending.ABORTED && failure != null) {
      awaitExit();
      throw new StreamsException(
          StreamsException.Kind.FAILED, (failure.message() + "\n" + failure.trace()).strip(), null);
    }
  }

  private boolean exitedWithin(long millis, JobFolder job) {
    try {
      return process.waitFor(millis, MILLISECONDS);
    } catch (InterruptedException e) {
      job.cancel();
      Thread.currentThread().interrupt();
      return true;
    }
  }

  private void endUnstarted(JobClaim claim) throws IOException {
    JobFolder job = claim.job();
    process.toHandle().destroyForcibly();
    int status = awaitExit();
    Attempt attempt = job.stored();
    if (attempt.state().isTerminal()) {
      return;
    }
    if (job.files().isRequested(Request.CANCEL) || ASKED_TO_STOP.contains(status)) {
      claim.finish(attempt.endedAs(JobState.CANCELLED, Instant.now(), null, null));
      return;
    }
    if (attempt.unstarted()) {
      List<String> options = launch.jvmOptions();
      String lastWords = Death.lastWords(job.files());
      String message =
          damage(job)
              .orElse(
                  "The job's JVM exited with status "
                      + status
                      + " before the job started."
                      + (options.isEmpty()
                          ? ""
                          : " Check --jvmOptions="
                              + UserText.quote(String.join(" ", options))
                              + ".")
                      + (lastWords.isEmpty() ? "" : "\n" + lastWords));
      Ending ending = status > KILLED_BY_SIGNAL ? null : Ending.REFUSED;
      claim.finish(attempt.failedWith(message, Instant.now(), ending));
    }
  }

  /** What is wrong with the bundle, if anything. Java cannot even start one that is cut short. */
  private static Optional<String> damage(JobFolder job) {
    try {
      BundleFile.open(job.files().bundle()).verify();
      return Optional.empty();
    } catch (StreamsException e) {
      return Optional.ofNullable(e.getMessage());
    }
  }

  /** Waits until the JVM has ended and its output has been passed on. Returns its status. */
  int awaitExit() {
    int status = process.onExit().join().exitValue();
    for (Thread relay : relays) {
      try {
        // A process that the job started may keep the pipe open for ever.
        relay.join(5000);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    return status;
  }
}
