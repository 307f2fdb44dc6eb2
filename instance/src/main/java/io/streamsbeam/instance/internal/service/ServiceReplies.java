package io.streamsbeam.instance.internal.service;

import com.google.gson.JsonObject;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.MultipartForm;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Backend;
import io.streamsbeam.instance.internal.jobs.Build;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Uploads.Scratch;
import io.streamsbeam.instance.internal.streams.StreamsApi;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** What the two versions of the API have in common. */
final class ServiceReplies {

  private final Backend backend;

  ServiceReplies(Backend backend) {
    this.backend = backend;
  }

  Fields status() {
    boolean stopped = backend.submitter().isStopped();
    return Fields.of("enabled", true)
        .and("status", stopped ? "stopped" : "running")
        .and("state", stopped ? "STOPPED" : "STARTED")
        .and("streamsBeam", StreamsApi.marker());
  }

  Job submitBundle(ServerExchange exchange) throws IOException {
    try (MultipartForm form = backend.uploads().receiveForm(exchange);
        Scratch bundle = backend.uploads().scratch()) {
      form.save("bundle_file", bundle.path());
      return backend.submitter().submit(exchange, bundle.path(), form.json("job_options"));
    }
  }

  Job submitArtifact(ServerExchange exchange, String buildId, JsonObject overlay)
      throws IOException {
    return backend.submitter().submit(exchange, backend.builds().artifact(buildId), overlay);
  }

  /** A build has one artifact at most, and one output. Both have the build's id. */
  static JsonObject build(Build build, Fields artifact) {
    artifact.and("id", build.id()).and("name", Build.ARTIFACT_NAME);
    return Fields.of("id", build.id())
        .and("name", build.name())
        .and("status", build.status())
        .and("output_id", build.id())
        .and("output", build.messages().stream().map(text -> Map.of("message_text", text)).toList())
        .and("artifacts", build.bundleId() == null ? List.of() : List.of(artifact.json()))
        .json();
  }
}
