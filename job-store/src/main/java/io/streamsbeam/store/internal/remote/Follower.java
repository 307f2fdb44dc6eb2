package io.streamsbeam.store.internal.remote;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.RemoteFolder;
import io.streamsbeam.store.internal.RotatedLog;
import io.streamsbeam.store.internal.ShutdownHold;
import io.streamsbeam.store.internal.StoredMetrics;
import io.streamsbeam.store.internal.process.ProcessLock;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.JobStatus;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stands between a folder and a job that another context runs inside this JVM. */
public final class Follower {
  private static final Logger LOG = LoggerFactory.getLogger(JobFolder.LOGGER);
  private static final Duration PERIOD = Duration.ofSeconds(1);

  /** How long the JVM's exit waits for the news that the job has ended. */
  private static final Duration LAST_NEWS = Duration.ofSeconds(15);

  private final JobHandle job;
  private final RemoteFolder folder;
  private final JobFiles files;
  private JobStatus stored;
  private long logPosition;

  private Follower(JobHandle job, RemoteFolder folder) {
    this.job = job;
    this.folder = folder;
    this.files = folder.files();
    this.stored = job.status();
  }

  public static void start(JobHandle job, RemoteFolder folder) throws IOException {
    ProcessLock lock = ProcessLock.acquire(folder.files().runLock(), Duration.ZERO).orElseThrow();
    Follower follower = new Follower(job, folder);
    try {
      folder.update(follower.stored);
    } catch (IOException e) {
      lock.close();
      throw e;
    }
    ShutdownHold guard = new ShutdownHold(LAST_NEWS, cause -> true);
    Runnable untilEnded =
        () -> {
          try (guard;
              lock) {
            follower.follow();
          }
        };
    Thread thread = new Thread(untilEnded, "streams-beam-job-" + job.id());
    thread.setDaemon(true);
    thread.start();
  }

  private void follow() {
    try (LogWriter log = new LogWriter(new RotatedLog(files.log()))) {
      JobStatus status;
      do {
        status = job.await(PERIOD);
        try {
          try {
            copy(status, log);
          } finally {
            passOnRequests(log);
          }
        } catch (IOException | RuntimeException e) {
          LOG.debug("Cannot keep {} up to date", files.folder(), e);
        }
      } while (!status.state().isTerminal());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** The state comes last: whoever sees the final one may count on the rest being whole. */
  private void copy(JobStatus status, LogWriter log) throws IOException {
    try {
      logPosition = job.copyLog(logPosition, log);
      StoredMetrics.write(files.metrics(), job.metrics());
    } finally {
      if (status.state().isTerminal()) {
        log.noteLoss();
      }
      if (status.state() != stored.state()) {
        folder.update(status);
        stored = status;
      }
    }
  }

  private void passOnRequests(LogWriter log) throws IOException {
    try {
      if (files.withdraw(Request.CANCEL)) {
        job.cancel();
      } else if (files.isRequested(Request.DRAIN)) {
        new DrainRequest(files).answer(job);
      }
    } catch (StreamsException refused) {
      log.note(String.valueOf(refused.getMessage()));
    }
  }
}
