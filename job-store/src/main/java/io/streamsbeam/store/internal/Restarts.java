package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.AtomicFile;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.store.internal.process.ProcessLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;

/**
 * How often a job has been restarted, and the policy that the instance and {@code
 * --restartAttempts} share. The instance keeps it in {@code restarts.json}.
 *
 * @param count the restarts since the job last ran steadily
 * @param lastMillis when the last one was made
 * @param finalAttempt the attempt that died with no restart left, or 0. It stays ended even if a
 *     later instance allows more restarts.
 */
public record Restarts(int count, long lastMillis, int finalAttempt) {
  public static final Restarts NONE = new Restarts(0, 0, 0);

  private static final int MOST_DOUBLINGS = 6;
  private static final Duration STEADY = Duration.ofMinutes(10);

  /** The pause before the next restart. */
  public Duration pause() {
    return Duration.ofSeconds(1L << Math.min(count, MOST_DOUBLINGS));
  }

  public Restarts madeAt(long millis) {
    return new Restarts(count + 1, millis, 0);
  }

  public Restarts givenUpAt(int attempt) {
    return new Restarts(count, lastMillis, attempt);
  }

  /** Whether a job that still ran at that time gets all of its restarts back. */
  public boolean areForgivenAt(long millis) {
    return count > 0 && millis - lastMillis > STEADY.toMillis();
  }

  public void storeFor(JobFolder job) throws IOException {
    JsonObject json = new JsonObject();
    json.addProperty("count", count);
    json.addProperty("lastMillis", lastMillis);
    json.addProperty("finalAttempt", finalAttempt);
    StoredJson.write(file(job), json);
  }

  public static Restarts of(JobFolder job) {
    try {
      return StoredJson.read(
          file(job),
          json ->
              new Restarts(
                  (int) Members.number(json, "count"),
                  Members.number(json, "lastMillis"),
                  (int) Members.number(json, "finalAttempt")));
    } catch (NoSuchFileException never) {
      return NONE;
    } catch (IOException e) {
      throw job.files().unusable(e);
    }
  }

  private static Path file(JobFolder job) {
    return job.path().resolve("restarts.json");
  }

  /** Tells every reader of these folders that an instance restarts its jobs, until it is closed. */
  static ProcessLock offer(Path root, int most) throws IOException {
    AtomicFile.writeTextUnsynced(root.resolve("restarter"), Integer.toString(most));
    return ProcessLock.acquire(root.resolve("restarter.lock"), Duration.ofSeconds(10))
        .orElseThrow(() -> new IOException("another process holds restarter.lock"));
  }

  /** How often in a row the instance restarts a job; 0 while none runs. */
  static int offered(Path root) throws IOException {
    return ProcessLock.isHeld(root.resolve("restarter.lock"))
        ? Integer.parseInt(Files.readString(root.resolve("restarter")))
        : 0;
  }
}
