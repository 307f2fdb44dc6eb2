package io.streamsbeam.context.flink.internal.cluster;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.StreamsException;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One job's savepoints, which Flink takes when asked and reports on later. */
public final class FlinkSavepoints {
  /** A parameter of the job: the folder to which {@code stop} saves. */
  public static final String STOP_FOLDER = "streams-beam.stop-folder";

  /** A parameter of the job: why it cannot be drained. */
  public static final String NO_DRAIN = "streams-beam.no-drain";

  private static final Duration POLL = Duration.ofMillis(200);

  private final FlinkRest rest;
  private final String id;
  private final String path;

  FlinkSavepoints(FlinkRest rest, String id) {
    this.rest = rest;
    this.id = id;
    this.path = "/jobs/" + id;
  }

  /** A URL as it is, and a path as this process means it. */
  private static String location(String given, String option) {
    return isUrl(given) ? given : "file://" + UserPaths.parse(given, option).toAbsolutePath();
  }

  private static boolean isUrl(String text) {
    return text.matches("[a-zA-Z][\\w+.-]*:/.*");
  }

  /** Flink saves to a new folder inside the one that it is given. Either may be named. */
  public static String toStartFrom(String given) {
    if (!isUrl(given)) {
      Path folder = UserPaths.parse(given, "--from-savepoint");
      List<String> inside =
          Stream.ofNullable(folder.toFile().listFiles())
              .flatMap(Stream::of)
              .filter(child -> new File(child, "_metadata").exists())
              .map(File::getPath)
              .sorted()
              .toList();
      if (inside.size() > 1) {
        throw StreamsException.input(
            "%s holds several savepoints. Name one: %s."
                .formatted(UserText.quote(given), String.join(", ", inside)));
      }
      return location(inside.isEmpty() ? given : inside.get(0), "--from-savepoint");
    }
    return given;
  }

  /** Returns where the savepoint is. Flink's time limit for checkpoints bounds the wait. */
  String save(String folder) {
    JsonObject request = new JsonObject();
    request.addProperty("target-directory", location(folder, "-o"));
    String requestId = trigger("/savepoints", request);
    while (true) {
      Optional<String> location = outcome(requestId);
      if (location.isPresent()) {
        return location.get();
      }
      Timing.SYSTEM.pause(POLL);
    }
  }

  /** Returns the request's id. */
  String stop() {
    String folder =
        parameter(STOP_FOLDER)
            .orElseThrow(
                () ->
                    StreamsException.input(
                        "Flink has no folder for this job's state. Use 'savepoint -o' and then 'cancel'. For 'stop', submit to a cluster that has execution.checkpointing.savepoint-dir."));
    return end(folder.replaceFirst("/+$", "") + stopMark(), false);
  }

  /** Flink calls a stopped job finished. Only the place of its last savepoint tells it apart. */
  Optional<String> stoppedAt() {
    return rest.find(
            path + "/checkpoints",
            json ->
                json.getAsJsonObject().getAsJsonObject("latest").get("savepoint")
                            instanceof JsonObject last
                        && last.get("external_path") instanceof JsonPrimitive place
                    ? place.getAsString()
                    : "")
        .filter(place -> place.contains(stopMark() + "/"));
  }

  private String stopMark() {
    return "/stopped-" + id;
  }

  /** Returns the request's id. Flink insists on a savepoint, which is of no use after a drain. */
  String drain() {
    Optional<String> reason = parameter(NO_DRAIN);
    if (reason.isPresent()) {
      throw StreamsException.input(
          "Flink cannot drain this job: " + reason.get() + ". Cancel it without --drain.");
    }
    String temporary = new Cluster(rest).settings().getOrDefault("web.tmpdir", "/tmp");
    return end("file://" + temporary + "/drained", true);
  }

  private Optional<String> parameter(String name) {
    return rest.get(
        path + "/config",
        json ->
            Optional.ofNullable(
                    json.getAsJsonObject()
                        .getAsJsonObject("execution-config")
                        .getAsJsonObject("user-config")
                        .get(name))
                .map(JsonElement::getAsString));
  }

  private String end(String folder, boolean drain) {
    JsonObject request = new JsonObject();
    request.addProperty("targetDirectory", folder);
    request.addProperty("drain", drain);
    return trigger("/stop", request);
  }

  private String trigger(String verb, JsonObject request) {
    return rest.post(
        path + verb,
        Body.json(request.toString()),
        json -> json.getAsJsonObject().get("request-id").getAsString());
  }

  /** Where the savepoint is; empty while Flink is at work. Throws if it has failed. */
  Optional<String> outcome(String request) {
    return rest.get(
        path + "/savepoints/" + request,
        json -> {
          if (!(json.getAsJsonObject().get("operation") instanceof JsonObject done)) {
            return Optional.empty();
          }
          if (done.get("failure-cause") instanceof JsonObject cause) {
            throw StreamsException.service(
                "Flink could not save the job's state: "
                    + FlinkFailure.rootMessage(cause.get("stack-trace").getAsString()));
          }
          return Optional.of(done.get("location").getAsString());
        });
  }
}
