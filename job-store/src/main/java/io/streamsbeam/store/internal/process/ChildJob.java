package io.streamsbeam.store.internal.process;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.streamsbeam.store.internal.ExitCause;
import io.streamsbeam.store.internal.JobClaim;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.Launch;
import io.streamsbeam.store.internal.ShutdownHold;
import io.streamsbeam.store.internal.UnseenFailure;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** An attached job in a JVM of its own. This JVM stays until that one has ended. */
public final class ChildJob implements JobHandle {
  private final JobFolder folder;
  private final CountDownLatch exited = new CountDownLatch(1);
  private final UnseenFailure unseen = new UnseenFailure();

  /** Kept, since another process may resume or remove the job afterwards. */
  private volatile @Nullable JobStatus end;

  private ChildJob(JobFolder folder) {
    this.folder = folder;
  }

  /** Starts the job's JVM, and returns once the job runs. */
  public static ChildJob start(JobClaim claim, Launch launch, Map<String, String> environment)
      throws IOException {
    JobFolder folder = claim.job();
    ShutdownHold guard = new ShutdownHold(ShutdownHold.STOP_LIMIT, cause -> stopFor(cause, folder));
    try {
      JobProcess process = JobProcess.start(folder, launch, environment);
      process.awaitStart(claim);
      return watching(folder, process, guard);
    } catch (IOException | RuntimeException e) {
      guard.close();
      throw e;
    }
  }

  private static boolean stopFor(ExitCause cause, JobFolder folder) {
    Optional<Request> request = cause.request(folder.record().bounded());
    request.ifPresent(folder.files()::request);
    return request.isPresent();
  }

  private static ChildJob watching(JobFolder folder, JobProcess process, ShutdownHold guard) {
    ChildJob job = new ChildJob(folder);
    Runnable untilExited =
        () -> {
          try (guard) {
            process.awaitExit();
            JobStatus end = folder.status();
            job.end = end;
            job.unseen.ended(end);
          } finally {
            job.exited.countDown();
          }
        };
    Thread thread = new Thread(untilExited, "streams-beam-job-" + folder.id());
    thread.setDaemon(false);
    thread.start();
    return job;
  }

  @Override
  public String id() {
    return folder.id();
  }

  @Override
  public JobStatus status() {
    JobStatus status = end;
    if (status == null) {
      status = folder.status();
    }
    if (status.state().isTerminal()) {
      try {
        // What the job printed comes before the news of its end.
        exited.await();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    return status;
  }

  @Override
  public JobStatus await(Duration limit) throws InterruptedException {
    unseen.awaited();
    boolean unused = exited.await(NANOSECONDS.convert(limit), NANOSECONDS);
    return status();
  }

  @Override
  public JobMetrics metrics() {
    return folder.metrics();
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    return folder.copyLog(position, out);
  }

  @Override
  public void cancel() {
    if (end == null) {
      folder.cancel();
    }
  }

  @Override
  public void drain() {
    if (end == null) {
      folder.drain();
    }
  }

  @Override
  public void stop() {
    if (end == null) {
      folder.stop();
    }
  }

  @Override
  public String savepoint(String target) {
    return folder.savepoint(target);
  }

  @Override
  public void suspend() {
    if (end == null) {
      folder.files().request(Request.SUSPEND);
    }
  }

  @Override
  public boolean attached() {
    return true;
  }
}
