package io.streamsbeam.context.sas;

import io.streamsbeam.context.distributed.internal.Reply;
import io.streamsbeam.context.distributed.internal.RestClient;
import io.streamsbeam.context.distributed.internal.RestRoot;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Path;
import java.util.Optional;

/** The first version: a user and password, and every path in the credentials. */
final class ServiceV1 implements ServiceApi {
  private final Credentials credentials;
  private final RestClient client;

  ServiceV1(Credentials credentials, StreamsTransport transport) {
    this.credentials = credentials;
    Login login =
        Login.basic(
            credentials.text("userid"),
            credentials.text("password"),
            "Check 'userid' and 'password' in " + credentials + ".");
    this.client = new RestClient(transport, login, credentials.url("rest_url"));
  }

  @Override
  public Reply status() {
    return client.json(Call.get(credentials.path("status_path")));
  }

  @Override
  public void start() {
    client.text(Call.put(credentials.path("start_path"), Body.json("{}")).safeToRepeat());
  }

  @Override
  public RestRoot streams() {
    String url =
        client.json(Call.get(credentials.path("resources_path"))).require("streams_rest_url");
    return RestRoot.open(client.alsoTrusting(url), url);
  }

  @Override
  public Reply startBuild(Path archive, String name) {
    String file = name + ".zip";
    Body form = Body.parts(Body.Part.file(file, archive, "application/zip", file));
    return client.json(Call.post(builds(), form).query("build_name", name)).requireObject("build");
  }

  @Override
  public Reply build(String id, Optional<String> outputId) {
    Call call = Call.get(builds()).query("build_id", id);
    return client
        .json(outputId.map(output -> call.query("output_id", output)).orElse(call))
        .requireList("builds")
        .stream()
        .filter(build -> build.text("id").equals(Optional.of(id)))
        .findFirst()
        .orElseThrow(() -> StreamsException.service("The service lost the build. Try again."));
  }

  @Override
  public Call submitArtifact(Reply artifact, String overlay) {
    return Call.put(builds(), Body.json(overlay)).query("artifact_id", artifact.require("id"));
  }

  @Override
  public Call submitBundle(Path bundle, String fileName, String overlay) {
    return Call.post(jobs(), ServiceApi.bundleForm(bundle, fileName, overlay))
        .query("bundle_id", fileName);
  }

  @Override
  public String jobIdField() {
    return "jobId";
  }

  @Override
  public void cancel(String jobId) {
    client.text(Call.delete(jobs()).query("job_id", jobId));
  }

  private String jobs() {
    return credentials.path("jobs_path");
  }

  private String builds() {
    String server = credentials.url("rest_url");
    return server + jobs().substring(server.length()).replace("jobs", "builds");
  }
}
