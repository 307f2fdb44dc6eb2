package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.RecordJson;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Samples;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.internal.Diagnosable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Questions to a running job, and its answers, through its folder. Several may be open at once. */
public record Inquiries(JobFolder job) {
  private static final String QUESTION = ".question";
  private static final Duration PAUSE = Duration.ofMillis(20);

  /** How much longer than it was asked to look the job may take to answer. */
  private static final Duration PATIENCE = Duration.ofSeconds(45);

  /**
   * Asks for samples, or else for a flame graph.
   *
   * @param step the step to sample; null for a flame graph
   * @param millis how long the job is to look
   */
  public record Question(String token, @Nullable String step, int count, long millis) {}

  private Path folder() {
    return job.path().resolve("inquiries");
  }

  private Path answerTo(Question question) {
    return folder().resolve(question.token() + ".answer");
  }

  private Path page() {
    return job.path().resolve("flame-graph.html");
  }

  Samples sample(String step, int count, Duration wait) {
    if (count < 1 || count > Diagnosable.MOST_SAMPLES) {
      throw StreamsException.input(
          "A sample has 1 to %s elements, not %s.".formatted(Diagnosable.MOST_SAMPLES, count));
    }
    requireLength(wait, "A wait for samples");
    Plan plan = runningPlan();
    return RecordJson.read(ask(StepChoice.find(step, plan), count, wait), Samples.class);
  }

  String flameGraph(Duration recording) {
    requireLength(recording, "A recording");
    try {
      if (!job.isAtRest()) {
        runningPlan();
        ask(null, 0, recording);
      } else if (!Files.exists(page())) {
        throw StreamsException.input(
            "Job %s has ended, and no flame graph was recorded. Ask while it runs, or submit it with --recordFlameGraph."
                .formatted(job.id()));
      }
      return Files.readString(page());
    } catch (IOException e) {
      throw job.files().unusable(e);
    }
  }

  private static void requireLength(Duration length, String what) {
    if (length.toSeconds() < 1 || length.compareTo(Diagnosable.LONGEST_LOOK) > 0) {
      throw StreamsException.input(
          "%s lasts from 1 to %s seconds.".formatted(what, Diagnosable.LONGEST_LOOK.toSeconds()));
    }
  }

  private Plan runningPlan() {
    JobState state = job.status().state();
    Optional<Plan> plan = job.plan();
    if (state != JobState.RUNNING || plan.isEmpty()) {
      throw StreamsException.input(
          "Job %s is %s. Only a running job can be looked into.".formatted(job.id(), state));
    }
    if (job.isOfFirstRelease()) {
      throw StreamsException.input(
          "The release that runs job %s cannot be looked into. Update the job."
              .formatted(job.id()));
    }
    return plan.get();
  }

  private JsonObject ask(@Nullable String step, int count, Duration look) {
    Question question = new Question(UUID.randomUUID().toString(), step, count, look.toMillis());
    Path asked = folder().resolve(question.token() + QUESTION);
    try {
      try {
        AtomicFile.writeTextUnsynced(asked, StoredJson.text(RecordJson.toJson(question)));
        awaitAnswer(question, look.plus(PATIENCE));
        JsonObject answer = StoredJson.read(answerTo(question), json -> json);
        String refusal = Members.textOrNull(answer, "refusal");
        if (refusal != null) {
          throw StreamsException.input(refusal);
        }
        return answer;
      } finally {
        Files.deleteIfExists(asked);
        Files.deleteIfExists(answerTo(question));
      }
    } catch (IOException e) {
      throw job.files().unusable(e);
    }
  }

  private void awaitAnswer(Question question, Duration limit) {
    long due = System.nanoTime() + limit.toNanos();
    OptionalLong process = job.pid();
    while (true) {
      // In this order, since the job answers before it ends.
      boolean ended = process.isEmpty() || !job.pid().equals(process);
      if (Files.exists(answerTo(question))) {
        return;
      }
      if (ended) {
        throw new StreamsException(
            StreamsException.Kind.FAILED, "Job " + job.id() + " ended before it answered.", null);
      }
      if (System.nanoTime() - due > 0 || Thread.currentThread().isInterrupted()) {
        throw new StreamsException(
            StreamsException.Kind.TIMEOUT,
            "Job " + job.id() + " does not answer. Its process may be frozen, or out of memory.",
            null);
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
  }

  /** In the job's process: the questions that wait. */
  public List<Question> take() throws IOException {
    List<Question> questions = new ArrayList<>();
    String[] names = folder().toFile().list((parent, name) -> name.endsWith(QUESTION));
    for (String name : names == null ? new String[0] : names) {
      Path file = folder().resolve(name);
      try {
        questions.add(StoredJson.read(file, json -> RecordJson.read(json, Question.class)));
      } finally {
        Files.deleteIfExists(file);
      }
    }
    return questions;
  }

  public void answer(Question question, Samples samples) throws IOException {
    write(question, RecordJson.toJson(samples));
  }

  /** Keeps the page as the job's last. The question is null if the job has recorded by itself. */
  public void answer(@Nullable Question question, String flameGraph) throws IOException {
    AtomicFile.writeText(page(), flameGraph);
    if (question != null) {
      write(question, new JsonObject());
    }
  }

  public void refuse(Question question, String why) throws IOException {
    write(question, Members.object(Map.of("refusal", Redactor.clean(why))));
  }

  private void write(Question question, JsonObject answer) throws IOException {
    AtomicFile.writeTextUnsynced(answerTo(question), StoredJson.text(answer));
  }
}
