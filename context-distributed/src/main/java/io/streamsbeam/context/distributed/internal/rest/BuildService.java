package io.streamsbeam.context.distributed.internal.rest;

import com.google.gson.JsonObject;
import io.streamsbeam.context.distributed.internal.http.Body;
import io.streamsbeam.context.distributed.internal.http.Call;
import io.streamsbeam.context.distributed.internal.http.Reply;
import io.streamsbeam.context.distributed.internal.http.RestClient;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Path;
import java.util.List;

/** The build service of Streams 5 and later, which compiles a build archive. */
public final class BuildService {
  private final RestClient client;
  private final String url;

  public BuildService(RestClient client, String url) {
    this.client = client;
    this.url = url;
  }

  /** Builds the job, and returns the bundle that the compiler made. */
  public Path build(Shipment shipment) {
    JsonObject request = new JsonObject();
    request.addProperty("type", "application");
    request.addProperty("incremental", false);
    request.addProperty("name", shipment.buildName());
    Path archive = shipment.buildArchive();
    String build = client.json(Call.post(url, Body.json(request.toString()))).require("build");
    client.text(Call.put(build, Body.file(archive, "application/zip")).safeToRepeat());
    client.text(Call.post(build + "/actions", Body.json("{\"type\":\"submit\"}")));
    Reply built =
        new Polling(client.transport())
            .untilBuilt(() -> client.json(Call.get(build)), () -> messages(build));
    Reply artifact = firstArtifact(client.json(Call.get(built.require("artifacts"))));
    Path bundle = shipment.temporaryFile("built.sab");
    client.download(
        Call.get(artifact.require("applicationBundle")).header("Accept", "*/*"), bundle);
    return bundle;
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
