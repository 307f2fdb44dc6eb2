package io.streamsbeam.context.sas;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Redactor;
import io.streamsbeam.context.distributed.internal.Reply;
import io.streamsbeam.context.distributed.internal.RestClient;
import io.streamsbeam.context.distributed.internal.RestRoot;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.context.distributed.internal.TokenLogin;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.http.internal.Origin;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The second version: an API key that IAM trades for tokens, and links in the status reply. */
final class ServiceV2 implements ServiceApi {
  private static final String TOKEN_URL = "iam_token_url";

  private final String statusUrl;
  private volatile RestClient client;
  private volatile @Nullable Reply latestStatus;

  ServiceV2(Credentials credentials, StreamsTransport transport) {
    this.statusUrl = credentials.url("v2_rest_url");
    String key = credentials.text("apikey");
    Redactor.add(key);
    String tokenUrl = tokenUrl(credentials);
    RestClient iam =
        new RestClient(transport, Login.none("Check 'apikey' in " + credentials + "."), tokenUrl);
    // In the body, not the query, where every proxy would log the key.
    Body form =
        Body.form(Map.of("grant_type", "urn:ibm:params:oauth:grant-type:apikey", "apikey", key));
    Login tokens = new TokenLogin(iam, Call.post(tokenUrl, form), "access_token", "expiration");
    this.client = new RestClient(transport, tokens, statusUrl);
  }

  static String tokenUrl(Credentials credentials) {
    if (credentials.has(TOKEN_URL)) {
      return credentials.url(TOKEN_URL);
    }
    String host = Origin.of(credentials.url("v2_rest_url")).orElseThrow().host();
    boolean staging =
        host.endsWith(".test.cloud.ibm.com")
            || (host.contains(".stage1") && host.endsWith(".bluemix.net"));
    return "https://iam." + (staging ? "test." : "") + "cloud.ibm.com/oidc/token";
  }

  @Override
  public Reply status() {
    Reply status = client.json(Call.get(statusUrl));
    client =
        client
            .alsoTrusting(status.text("jobs").orElse(statusUrl))
            .alsoTrusting(status.text("streams_self").orElse(statusUrl));
    latestStatus = status;
    return status;
  }

  private String link(String name) {
    return Optional.ofNullable(latestStatus).orElseGet(this::status).require(name);
  }

  @Override
  public void start() {
    client.text(Call.patch(statusUrl, Body.json("{\"state\":\"STARTED\"}")).safeToRepeat());
  }

  @Override
  public RestRoot streams() {
    String instance = link("streams_self");
    return RestRoot.open(client, instance);
  }

  @Override
  public Reply startBuild(Path archive, String name) {
    JsonObject options = new JsonObject();
    options.addProperty("buildName", name);
    Body form =
        Body.parts(
            Body.Part.json("build_options", options.toString()),
            Body.Part.file("archive_file", archive, "application/zip", name + ".zip"));
    return client.json(Call.post(builds(), form).query("originator", "streams-beam"));
  }

  @Override
  public Reply build(String id, Optional<String> outputId) {
    Call call = Call.get(builds() + "/" + Call.escape(id));
    return client.json(outputId.map(output -> call.query("output_id", output)).orElse(call));
  }

  @Override
  public Call submitArtifact(Reply artifact, String overlay) {
    return Call.post(
        artifact.require("submit_job"), Body.parts(Body.Part.json("job_options", overlay)));
  }

  @Override
  public Call submitBundle(Path bundle, String fileName, String overlay) {
    return Call.post(link("jobs"), ServiceApi.bundleForm(bundle, fileName, overlay));
  }

  @Override
  public String jobIdField() {
    return "id";
  }

  @Override
  public void cancel(String jobId) {
    client.text(Call.delete(link("jobs") + "/" + Call.escape(jobId)));
  }

  private String builds() {
    return link("jobs").replaceFirst("/jobs$", "") + "/builds";
  }
}
