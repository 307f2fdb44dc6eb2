package io.streamsbeam.context.sas;

import io.streamsbeam.context.distributed.internal.Reply;
import io.streamsbeam.context.distributed.internal.RestRoot;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import java.nio.file.Path;
import java.util.Optional;

/** The calls of the service, which its two versions spell differently. */
sealed interface ServiceApi permits ServiceV1, ServiceV2 {
  /** The version whose fields are all there. Failing that, one that can say what is missing. */
  static ServiceApi of(Credentials credentials, StreamsTransport transport) {
    if (credentials.has("userid", "password")
        && (credentials.has("rest_url", "status_path", "jobs_path", "resources_path")
            || !looksLikeV2(credentials))) {
      return new ServiceV1(credentials, transport);
    }
    if (credentials.has("v2_rest_url")) {
      return new ServiceV2(credentials, transport);
    }
    throw credentials.lacks("'v2_rest_url', nor a 'userid' and 'password',");
  }

  private static boolean looksLikeV2(Credentials credentials) {
    return credentials.has("v2_rest_url")
        && (credentials.has("apikey") || !credentials.has("rest_url"));
  }

  /** Has {@code enabled} and {@code status}. The calls below need that of a running service. */
  Reply status();

  void start();

  /** The Streams REST API behind the service. */
  RestRoot streams();

  /** Uploads a build archive. The reply has the build's {@code id} and {@code output_id}. */
  Reply startBuild(Path archive, String name);

  /** The build, with its {@code output} if an output id is given. */
  Reply build(String id, Optional<String> outputId);

  Call submitArtifact(Reply artifact, String overlay);

  Call submitBundle(Path bundle, String fileName, String overlay);

  /** The field that holds the job's id in the reply to a submit. */
  String jobIdField();

  void cancel(String jobId);

  static Body bundleForm(Path bundle, String fileName, String overlay) {
    return Body.parts(
        Body.Part.file("bundle_file", bundle, "application/octet-stream", fileName),
        Body.Part.json("job_options", overlay));
  }
}
