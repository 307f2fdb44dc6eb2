package io.streamsbeam.context.flink.internal.cluster;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A job that needs something in this process: an embedded Flink, or LOOPBACK's harnesses. It keeps
 * the process alive, and counts as ended only once those are closed.
 */
public final class AttachedJob implements JobHandle {
  private static final Logger LOG = LoggerFactory.getLogger(AttachedJob.class);
  private static final Duration RESTART_POLL = Duration.ofSeconds(2);

  /** Copies a log as {@link JobHandle#copyLog} does. */
  public interface Log {
    long copy(long position, OutputStream out) throws IOException;
  }

  private record Ending(JobStatus status, JobMetrics metrics) {}

  private final FlinkJob job;
  private final Log log;
  private final CompletableFuture<Ending> ending = new CompletableFuture<>();
  private volatile boolean closing;

  private AttachedJob(FlinkJob job, Log log) {
    this.job = job;
    this.log = log;
  }

  /** Takes charge of the resources, and closes them when the job has ended. */
  public static JobHandle watch(FlinkJob job, Log log, AutoCloseable resources) {
    AttachedJob attached = new AttachedJob(job, log);
    Thread watcher = new Thread(() -> attached.awaitEnd(resources), "flink-job-" + job.id());
    watcher.setDaemon(false);
    watcher.start();
    return attached;
  }

  private void awaitEnd(AutoCloseable resources) {
    try {
      RestartWarnings restarts = new RestartWarnings(job);
      JobStatus status;
      do {
        status = job.await(RESTART_POLL);
        restarts.announceNew();
      } while (!status.state().isTerminal());
      Ending end = new Ending(status, job.metrics());
      close(resources);
      ending.complete(end);
    } catch (InterruptedException | RuntimeException e) {
      close(resources);
      ending.completeExceptionally(e);
    }
  }

  private void close(AutoCloseable resources) {
    closing = true;
    try {
      resources.close();
    } catch (Exception e) {
      LOG.warn("Could not clean up after the job: {}", e.toString());
    }
  }

  private Ending ending() {
    try {
      return ending.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StreamsException ours ? ours : e;
    }
  }

  /** Asks the cluster, unless that is closed or closes meanwhile. */
  private <T> T either(Supplier<T> running, Supplier<T> ended) {
    try {
      return closing ? ended.get() : running.get();
    } catch (StreamsException e) {
      if (closing) {
        return ended.get();
      }
      throw e;
    }
  }

  @Override
  public String id() {
    return job.id();
  }

  @Override
  public JobStatus status() {
    JobStatus status = either(job::status, () -> ending().status());
    return status.state().isTerminal() ? ending().status() : status;
  }

  @Override
  public JobMetrics metrics() {
    return either(job::metrics, () -> ending().metrics());
  }

  @Override
  public long copyLog(long position, OutputStream out) throws IOException {
    return log.copy(position, out);
  }

  @Override
  public void cancel() {
    either(
        () -> {
          job.cancel();
          return true;
        },
        () -> false);
  }

  @Override
  public void drain() {
    job.drain();
  }

  @Override
  public void stop() {
    job.stop();
  }

  @Override
  public String savepoint(String folder) {
    return job.savepoint(folder);
  }

  @Override
  public Map<String, String> connection() {
    return job.connection();
  }

  @Override
  public boolean attached() {
    return true;
  }
}
