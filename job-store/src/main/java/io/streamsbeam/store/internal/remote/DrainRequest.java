package io.streamsbeam.store.internal.remote;

import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFiles;
import io.streamsbeam.store.internal.JobFiles.Request;
import io.streamsbeam.translator.context.JobHandle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/**
 * A request to drain that goes through a folder to a context which may refuse it. The answer is
 * there once the request's file is gone: a file with the reason for a refusal, or none.
 */
public record DrainRequest(JobFiles files) {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final Duration PAUSE = Duration.ofMillis(50);

  private Path refusal() {
    return files.folder().resolve("drain.refused");
  }

  /** In the process that asks. */
  public void ask(JobHandle job) throws IOException {
    files.request(Request.DRAIN);
    long start = System.nanoTime();
    while (files.isRequested(Request.DRAIN)) {
      if (job.status().state().isTerminal()) {
        return;
      }
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw StreamsException.service(
            "The process of job %s has not answered within %d s. The request to drain stands."
                .formatted(job.id(), PATIENCE.toSeconds()));
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
    if (Files.exists(refusal())) {
      throw StreamsException.input(Files.readString(refusal()));
    }
  }

  /** In the job's process. */
  void answer(JobHandle job) throws IOException {
    try {
      job.drain();
      Files.deleteIfExists(refusal());
    } catch (RuntimeException e) {
      Files.writeString(refusal(), String.valueOf(e.getMessage()));
    }
    files.withdraw(Request.DRAIN);
  }
}
