package io.streamsbeam.context.distributed.internal;

import com.google.gson.JsonObject;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.sdk.StreamsException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The build service of Streams 5 and later, which compiles a build archive. */
public final class BuildService {
  private static final Logger LOG = LoggerFactory.getLogger(BuildService.class);

  private final RestClient client;
  private final String url;

  public BuildService(RestClient client, String url) {
    this.client = client;
    this.url = url;
  }

  /** Builds the job, and returns the bundle that the compiler made. Deletes the build. */
  public Path build(Shipment shipment) {
    JsonObject request = new JsonObject();
    request.addProperty("type", "application");
    request.addProperty("incremental", false);
    request.addProperty("name", shipment.buildName());
    Path archive = shipment.buildArchive();
    Reply created = create(Body.json(request.toString()));
    String build = created.require("build");
    try {
      return run(build, archive, shipment.temporaryFile("built.sab"));
    } finally {
      delete(created.text("self").orElse(build));
    }
  }

  /** A URL without a path names the server, which has the API in one of two places. */
  private Reply create(Body request) {
    if (!URI.create(url).getRawPath().isEmpty()) {
      return client.json(Call.post(url, request));
    }
    return RestClient.ifFound(() -> client.json(Call.post(url + "/streams/v1/builds", request)))
        .orElseGet(() -> client.json(Call.post(url + "/streams/rest/builds", request)));
  }

  private Path run(String build, Path archive, Path bundle) {
    client.text(Call.put(build, Body.file(archive, "application/zip")).safeToRepeat());
    client.text(Call.post(build + "/actions", Body.json("{\"type\":\"submit\"}")));
    Reply built =
        new Polling(client.transport())
            .untilBuilt(() -> client.json(Call.get(build)), () -> messages(build));
    Reply artifact = firstArtifact(client.json(Call.get(built.require("artifacts"))));
    client.download(
        Call.get(artifact.require("applicationBundle")).header("Accept", "*/*"), bundle);
    return bundle;
  }

  /** A failure here must neither cost the job nor hide why the build failed. */
  private void delete(String build) {
    try {
      var unused = RestClient.ifFound(() -> client.text(Call.delete(build).quick()));
    } catch (StreamsException e) {
      LOG.warn("The remote build stays on the server. {}", e.getMessage());
    }
  }

  public static Reply firstArtifact(Reply holder) {
    return holder.list("artifacts").stream()
        .findFirst()
        .orElseThrow(() -> StreamsException.service("The remote build made no bundle. Try again."));
  }

  private List<String> messages(String build) {
    String link = client.json(Call.get(build)).require("logMessages");
    return client.text(Call.get(link).header("Accept", "*/*")).lines().toList();
  }
}
