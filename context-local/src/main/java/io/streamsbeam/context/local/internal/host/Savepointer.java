package io.streamsbeam.context.local.internal.host;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.JobFolder;
import io.streamsbeam.store.internal.LogWriter;
import io.streamsbeam.store.internal.SavepointRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers the requests for savepoints that reach a job's folder. For the supervisor's thread. */
final class Savepointer {
  private static final Logger LOG = LoggerFactory.getLogger(Savepointer.class);

  private record Open(SavepointRequest.Asked asked, CompletableFuture<Void> written) {}

  private final SavepointRequest requests;
  private final LogWriter log;
  private @Nullable Open open;

  Savepointer(JobFolder folder, LogWriter log) {
    this.requests = new SavepointRequest(folder);
    this.log = log;
  }

  /** Takes and answers what is due. The job is null while it waits for a restart. */
  void serve(@Nullable RunningJob job) {
    try {
      if (open == null) {
        open =
            requests.take().map(asked -> new Open(asked, write(job, asked.target()))).orElse(null);
      }
      if (open != null && open.written().isDone()) {
        Throwable problem =
            open.written()
                .handle(
                    (done, thrown) ->
                        thrown instanceof CompletionException ? thrown.getCause() : thrown)
                .join();
        requests.answer(open.asked(), problem);
        if (problem == null) {
          log.note("Wrote the savepoint " + UserText.quote(open.asked().target()) + ".");
        }
        open = null;
      }
    } catch (IOException | StreamsException e) {
      LOG.debug("Cannot answer the request for a savepoint", e);
    }
  }

  /** Answers for a run that has ended, and so will write no more. */
  void runEnded() {
    if (open != null) {
      open.written()
          .completeExceptionally(
              new StreamsException(
                  StreamsException.Kind.FAILED,
                  "The job ended before its savepoint was whole.",
                  null));
      serve(null);
    }
  }

  private CompletableFuture<Void> write(@Nullable RunningJob job, Path target) {
    try {
      if (job != null) {
        return job.savepoint(target).copy();
      }
      requests.export(target);
      return CompletableFuture.completedFuture(null);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
