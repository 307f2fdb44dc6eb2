package io.streamsbeam.context.local.internal.host;

import io.streamsbeam.engine.internal.RunningJob;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.Inquiries;
import io.streamsbeam.store.internal.Inquiries.Question;
import io.streamsbeam.store.internal.JobFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers the questions that reach a job's folder. For the supervisor's thread. */
final class Inspector {
  private static final Logger LOG = LoggerFactory.getLogger(Inspector.class);
  private static final Duration WHOLE_RUN = Duration.ofDays(36_500);

  /** How long the job's end waits for a flame graph to be drawn. */
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  /** What a question waits for, and what then answers it. */
  private record Open(CompletableFuture<?> result, Runnable reply) {}

  private interface Reply<T> {
    void send(T answer) throws IOException;
  }

  private final JobFolder folder;
  private final Inquiries inquiries;

  private final List<Open> open = new ArrayList<>();

  Inspector(JobFolder folder) {
    this.folder = folder;
    this.inquiries = new Inquiries(folder);
  }

  void recordWholeRun(RunningJob job) {
    record(job, null, WHOLE_RUN);
  }

  /** Takes and answers what is due. */
  void serve(RunningJob job) {
    try {
      for (Question question : inquiries.take()) {
        Duration look = Duration.ofMillis(question.millis());
        String step = question.step();
        if (step == null) {
          record(job, question, look);
        } else {
          await(
              job.sample(step, question.count(), look),
              question,
              samples -> inquiries.answer(question, samples));
        }
      }
    } catch (IOException | StreamsException e) {
      LOG.debug("Cannot read a question", e);
    }
    for (Iterator<Open> each = open.iterator(); each.hasNext(); ) {
      Open question = each.next();
      if (question.result().isDone()) {
        each.remove();
        question.reply().run();
      }
    }
  }

  /** Answers for a run that has ended, with what it had seen by then. */
  void runEnded(RunningJob job) {
    serve(job);
    // One that was abandoned in System.exit has not ended for the engine, and would not answer.
    Duration patience = job.outcome().isDone() ? PATIENCE : Duration.ZERO;
    for (Open question : open) {
      var unused = question.result().orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS);
      question.reply().run();
    }
    open.clear();
  }

  private void record(RunningJob job, @Nullable Question question, Duration length) {
    String title = "Job " + folder.id() + " (" + folder.record().name() + ")";
    Path scratch = folder.path().resolve("recording-" + UUID.randomUUID() + ".jfr");
    await(
        job.flameGraph(title, length, scratch), question, page -> inquiries.answer(question, page));
  }

  private <T> void await(CompletableFuture<T> result, @Nullable Question question, Reply<T> reply) {
    Runnable send =
        () -> {
          try {
            answer(result, question, reply);
          } catch (IOException e) {
            LOG.warn("Cannot store an answer in {}: {}", folder.path(), e.toString());
          }
        };
    open.add(new Open(result, send));
  }

  private <T> void answer(CompletableFuture<T> result, @Nullable Question question, Reply<T> reply)
      throws IOException {
    try {
      reply.send(result.join());
    } catch (CompletionException e) {
      String why =
          e.getCause() instanceof StreamsException known
              ? String.valueOf(known.getMessage())
              : "The job ended before it had an answer.";
      if (question == null) {
        LOG.warn("No flame graph was recorded. {}", why);
      } else {
        inquiries.refuse(question, why);
      }
    }
  }
}
