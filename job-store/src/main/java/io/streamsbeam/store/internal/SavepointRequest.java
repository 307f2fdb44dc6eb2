package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.store.internal.process.ProcessLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.ServiceLoader;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A request for a savepoint, and its answer, through a job's folder. */
public record SavepointRequest(JobFolder job) {
  private static final Duration PAUSE = Duration.ofMillis(20);
  private static final Duration TURN = Duration.ofMinutes(10);

  /** The token tells the answer from that to an asker who has given up. */
  public record Asked(String token, Path target) {}

  private Path request() {
    return job.path().resolve("savepoint.request");
  }

  private Path answer(String token) {
    return job.path().resolve("savepoint-" + token + ".answer");
  }

  /** In the process that asks. Returns the target once it is whole. */
  Path ask(Path target) {

    try {
      ProcessLock turn =
          ProcessLock.acquire(job.path().resolve("savepoint.lock"), TURN)
              .orElseThrow(() -> failed("is still writing another savepoint."));
      try (turn) {
        if (job.isAtRest()) {
          export(target);
        } else {
          askProcess(target);
        }
      }
      return target;
    } catch (IOException e) {
      throw job.files().unusable(e);
    }
  }

  /** Copies the last checkpoint, while the job takes none. */
  public void export(Path target) {
    if (!job.files().hasCheckpoint()) {
      throw StreamsException.input(
          "Job " + job.id() + " does not run, and has no checkpoint to save.");
    }
    ServiceLoader.load(CheckpointExport.class, CheckpointExport.class.getClassLoader())
        .findFirst()
        .orElseThrow()
        .export(job, target);
  }

  private void askProcess(Path target) throws IOException {
    if (job.isOfFirstRelease()) {
      throw StreamsException.input(
          "The release that runs job %s takes no savepoints. Stop the job first, or update it."
              .formatted(job.id()));
    }
    String token = UUID.randomUUID().toString();
    OptionalLong process = job.pid();
    StoredJson.write(
        request(), Members.object(Map.of("token", token, "target", UserPaths.text(target))));
    while (true) {
      // In this order, since the job answers before it ends.
      OptionalLong now = job.pid();
      process = process.isPresent() ? process : now;
      boolean ended = job.isAtRest() || !now.equals(process);
      if (Files.exists(answer(token))) {
        break;
      }
      if (ended || Thread.currentThread().isInterrupted()) {
        withdraw();
        throw failed("ended before its savepoint was whole.");
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
    Map<String, String> answer = StoredJson.read(answer(token), Members::textsByName);
    Files.delete(answer(token));
    String refusal = answer.get("refusal");
    if (refusal != null) {
      throw new StreamsException(
          StreamsException.Kind.valueOf(answer.getOrDefault("kind", "FAILED")), refusal, null);
    }
  }

  private StreamsException failed(String problem) {
    return new StreamsException(
        StreamsException.Kind.FAILED, "Job " + job.id() + " " + problem, null);
  }

  void withdraw() throws IOException {
    Files.deleteIfExists(request());
  }

  /** In the job's process: the request that waits, if one does. */
  public Optional<Asked> take() throws IOException {
    if (!Files.exists(request())) {
      return Optional.empty();
    }
    Path taken =
        Files.move(
            request(), job.path().resolve("savepoint.taken"), StandardCopyOption.ATOMIC_MOVE);
    return Optional.of(
        StoredJson.read(
            taken,
            json ->
                new Asked(
                    Members.text(json, "token"),
                    UserPaths.parse(Members.text(json, "target"), "The savepoint"))));
  }

  /** In the job's process. The problem is null if the savepoint is whole. */
  public void answer(Asked asked, @Nullable Throwable problem) throws IOException {
    JsonObject json = new JsonObject();
    if (problem != null) {
      json.addProperty(
          "kind",
          (problem instanceof StreamsException known ? known.kind() : StreamsException.Kind.FAILED)
              .name());
      json.addProperty(
          "refusal",
          Redactor.clean(
              problem instanceof StreamsException
                  ? String.valueOf(problem.getMessage())
                  : "The savepoint failed: " + problem));
    }
    StoredJson.write(answer(asked.token()), json);
  }
}
