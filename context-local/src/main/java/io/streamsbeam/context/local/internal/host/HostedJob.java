package io.streamsbeam.context.local.internal.host;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.streamsbeam.context.local.internal.log.OutputCapture;
import io.streamsbeam.store.internal.Attempt;
import io.streamsbeam.store.internal.ExitCause;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.RotatedLog;
import io.streamsbeam.store.internal.ShutdownHold;
import io.streamsbeam.store.internal.UnseenFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.Submission;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;

/** A job that runs in this JVM. The JVM stays until the job has ended. */
public final class HostedJob implements JobHandle {
  private final JobFolder folder;

  private final Supervisor supervisor;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final UnseenFailure unseen = new UnseenFailure();

  private HostedJob(JobFolder folder, Supervisor supervisor) {
    this.folder = folder;
    this.supervisor = supervisor;
  }

  /** Starts the job and takes over the claim. If it throws, the claim is still the caller's. */
  public static HostedJob start(JobClaim claim, Submission submission) {
    return start(claim, submission, new OutputCapture(new RotatedLog(claim.job().files().log())));
  }

  /** Like {@link #start}, in a JVM that runs nothing else: all its output is the job's. */
  public static HostedJob startAlone(JobClaim claim, Submission submission) {
    OutputCapture output = new OutputCapture(new RotatedLog(claim.job().files().log()));
    output.adoptJvm();
    return start(claim, submission, output);
  }

  private static HostedJob start(JobClaim claim, Submission submission, OutputCapture output) {
    JobFolder folder = claim.job();
    try {

      Attempt running = folder.stored().runningAs(ProcessHandle.current().pid());
      output
          .log()
          .note(
              "Job %s (%s) %s in process %s."
                  .formatted(
                      folder.id(),
                      folder.record().name(),
                      running.number() == 1 ? "starts" : "resumes",
                      running.pid()));
      HostedProgram program = new HostedProgram(folder, submission, output);
      HostedJob hosted =
          new HostedJob(folder, new Supervisor(claim, program, program.start(), running));
      hosted.supervise(claim, output);
      return hosted;
    } catch (IOException e) {
      output.close();
      throw folder.files().unusable(e);
    } catch (RuntimeException | Error e) {
      output.close();
      throw e;
    }
  }

  private void supervise(JobClaim claim, OutputCapture output) {
    ShutdownHold guard = new ShutdownHold(ShutdownHold.STOP_LIMIT, this::stopFor);
    Runnable untilEnded =
        () -> {
          try (guard) {
            try (claim;
                output) {
              supervisor.supervise(new MetricsPublisher(folder));
              unseen.ended(status());
            } finally {
              ended.countDown();
            }
          }
        };
    Thread thread = new Thread(untilEnded, "streams-beam-job-" + id());
    // This keeps the JVM alive when main returns without waiting.
    thread.setDaemon(false);
    thread.start();
  }

  private boolean stopFor(ExitCause cause) {
    if (cause == ExitCause.STEP) {
      supervisor.abandon();
      return true;
    }
    Optional<Request> request = cause.request(folder.record().bounded());
    request.ifPresent(supervisor::request);
    return request.isPresent();
  }

  @Override
  public String id() {
    return folder.id();
  }

  @Override
  public JobStatus status() {
    return folder.statusOf(supervisor.attempt());
  }

  @Override
  public JobMetrics metrics() {
    return supervisor.metrics();
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    return folder.copyLog(position, out);
  }

  @Override
  public void cancel() {
    supervisor.request(Request.CANCEL);
  }

  @Override
  public void drain() {
    supervisor.request(Request.DRAIN);
  }

  @Override
  public void stop() {
    supervisor.request(Request.STOP);
  }

  @Override
  public String savepoint(String target) {
    return folder.savepoint(target);
  }

  @Override
  public void suspend() {
    supervisor.request(Request.SUSPEND);
  }

  @Override
  public JobStatus await(Duration limit) throws InterruptedException {
    unseen.awaited();
    boolean unused = ended.await(NANOSECONDS.convert(limit), NANOSECONDS);
    return status();
  }

  @Override
  public boolean attached() {
    return true;
  }
}
