package io.streamsbeam.context.distributed.internal;

import static java.util.Objects.requireNonNull;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.CallFailure;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** One instance, of streams-beam or of IBM Streams. */
public final class StreamsInstance {
  /** The field under which a streams-beam instance puts all that it adds to IBM's protocols. */
  static final String EXTENSION = "streamsBeam";

  private static final int PROTOCOL = 1;
  private static final Duration TIME_TO_BE_LISTED = Duration.ofSeconds(10);
  private static final String IN_DOUBT =
      "\nThe job may have started: look with 'streams-beam jobs' before you submit it again.";

  private final RestClient client;
  private final Reply instance;

  StreamsInstance(RestClient client, Reply instance) {
    this.client = client;
    this.instance = instance;
    long protocol = instance.object(EXTENSION).flatMap(e -> e.number("protocol")).orElse(0L);
    if (protocol > PROTOCOL) {
      throw StreamsException.service(
          "The instance speaks protocol %d, and this streams-beam only %d. Upgrade streams-beam."
              .formatted(protocol, PROTOCOL));
    }
  }

  public String id() {
    return instance.require("id");
  }

  /** Whether this is a streams-beam instance, which runs our bundles as they are. */
  public boolean runsBundles() {
    return instance.object(EXTENSION).isPresent();
  }

  RestClient client() {
    return client;
  }

  List<Reply> jobs() {
    return client.list(Call.get(instance.require("jobs")), "jobs", "id");
  }

  Optional<Reply> job(String id) {
    Call call = Call.get(instance.require("jobs") + "/" + Call.escape(id));
    return RestClient.ifFound(() -> client.json(call));
  }

  /** Streams 4, known by its domains, submits and cancels only through its tools. */
  public void requireRestControl() {
    if (instance.text("domain").isPresent()) {
      throw StreamsException.input(
          "This version of Streams submits and cancels jobs only through streamtool. Run this where"
              + " Streams is installed, with STREAMS_INSTALL set.");
    }
  }

  /** Uploads and submits a bundle, and returns the job's id. */
  public String submit(Path bundle, String overlay, String jobName) {
    String self = instance.require("self");
    Call upload = Call.post(self + "/applicationbundles", Body.file(bundle, "application/x-jar"));
    JsonObject request = new JsonObject();
    request.addProperty("application", write(upload.safeToRepeat()).require("bundleId"));
    request.addProperty("preview", false);
    request.add("jobConfigurationOverlay", JsonParser.parseString(overlay));
    return submitOnce(Call.post(self + "/jobs", Body.json(request.toString())), "id", jobName);
  }

  /**
   * Makes a call that starts a job, so that a lost reply starts no second one. A streams-beam
   * instance knows a repeated call by its key. Streams is never asked twice: the job is looked for
   * in its list instead.
   *
   * @param idField the field of the reply that holds the job's id
   */
  public String submitOnce(Call call, String idField, String jobName) {
    List<String> earlier = runsBundles() ? List.of() : idsOf(jobName);
    try {
      String key = UUID.randomUUID().toString();
      return write(runsBundles() ? call.header("Idempotency-Key", key).safeToRepeat() : call)
          .require(idField);
    } catch (StreamsException e) {
      if (CallFailure.behind(e).filter(CallFailure::mayHaveTakenEffect).isEmpty()) {
        throw e;
      }
      Optional<String> found = runsBundles() ? Optional.empty() : awaitNewJob(jobName, earlier);
      return found.orElseThrow(() -> StreamsException.service(e.getMessage() + IN_DOUBT, e));
    }
  }

  private Optional<String> awaitNewJob(String jobName, List<String> earlier) {
    Instant end = client.timing().now().plus(TIME_TO_BE_LISTED);
    while (client.timing().now().isBefore(end)) {
      try {
        List<String> ids = new ArrayList<>(idsOf(jobName));
        ids.removeAll(earlier);
        if (ids.size() == 1) {
          return Optional.of(ids.get(0));
        }
      } catch (StreamsException stillInDoubt) {
        break;
      }
      client.timing().pause(Duration.ofSeconds(1));
    }
    return Optional.empty();
  }

  private List<String> idsOf(String jobName) {
    return jobs().stream()
        .filter(job -> job.text("name").equals(Optional.of(jobName)))
        .map(job -> job.require("id"))
        .toList();
  }

  /** An instance of the first release would start the job empty. */
  void requireSavedState() {
    var unused = savepointsUrl();
  }

  String uploadSavepoint(Path zip) {
    return write(Call.post(savepointsUrl(), Body.file(zip, "application/zip")).safeToRepeat())
        .require("savepointId");
  }

  private String savepointsUrl() {
    return instance
        .object(EXTENSION)
        .flatMap(extension -> extension.text("savepoints"))
        .orElseThrow(StreamsInstance::tooOld);
  }

  static StreamsException tooOld() {
    return StreamsException.input(
        "The instance's release cannot stop, resume, update or look into jobs, nor use savepoints. Upgrade it.");
  }

  private Reply write(Call call) {
    try {
      return client.json(call);
    } catch (StreamsException e) {
      throw runsBundles() ? asLocal(e) : e;
    }
  }

  /** With these statuses, a streams-beam instance says what LOCAL would say. */
  static StreamsException asLocal(StreamsException problem) {
    Map<Integer, StreamsException.Kind> kinds =
        Map.of(400, StreamsException.Kind.INPUT, 422, StreamsException.Kind.FAILED);
    return CallFailure.behind(problem)
        .filter(
            failure -> kinds.containsKey(failure.status()) && !failure.serverMessage().isEmpty())
        .map(
            failure ->
                new StreamsException(
                    requireNonNull(kinds.get(failure.status())), failure.serverMessage(), failure))
        .orElse(problem);
  }

  public void cancel(String id) {
    requireRestControl();
    client.text(Call.delete(instance.require("self") + "/jobs/" + Call.escape(id)));
  }
}
