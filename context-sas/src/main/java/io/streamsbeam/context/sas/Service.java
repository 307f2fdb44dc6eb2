package io.streamsbeam.context.sas;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.context.distributed.internal.BuildService;
import io.streamsbeam.context.distributed.internal.Polling;
import io.streamsbeam.context.distributed.internal.RemoteJobs;
import io.streamsbeam.context.distributed.internal.Reply;
import io.streamsbeam.context.distributed.internal.Shipment;
import io.streamsbeam.context.distributed.internal.StreamsInstance;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.Submission;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** The service that the options select, in either version. */
final class Service {
  private final Credentials credentials;
  private final StreamsTransport transport;
  private final ServiceApi api;

  Service(RemoteContextOptions options, Map<String, String> environment, Timing timing) {
    this.credentials = Credentials.read(options, environment);
    this.transport = new StreamsTransport(options, timing);
    this.api = ServiceApi.of(credentials, transport);
  }

  JobHandle submit(Submission submission) {
    start();
    RemoteJobs jobs = jobs();
    StreamsInstance instance = jobs.instance();
    try (Shipment shipment = new Shipment(submission)) {
      String name = shipment.jobName();
      Function<Call, String> send = call -> instance.submitOnce(call, api.jobIdField(), name);
      if (instance.runsBundles()) {
        return jobs.submitted(
            shipment.toInstance(instance, overlay -> send.apply(upload(shipment, overlay))), name);
      }
      shipment.requireNoState();
      Call call =
          shipment.needsCompiling()
              ? api.submitArtifact(build(shipment), shipment.overlayForStreams())
              : upload(shipment, shipment.overlayForStreams());
      return jobs.submitted(send.apply(call), name);
    }
  }

  private Call upload(Shipment shipment, String overlay) {
    return api.submitBundle(shipment.bundle(), shipment.buildName() + ".sab", overlay);
  }

  /** Returns the build's artifact. */
  private Reply build(Shipment shipment) {
    Reply started = api.startBuild(shipment.buildArchive(), shipment.buildName());
    String id = started.require("id");
    return BuildService.firstArtifact(
        new Polling(transport)
            .untilBuilt(
                () -> api.build(id, Optional.empty()),
                () ->
                    api.build(id, started.text("output_id")).list("output").stream()
                        .flatMap(message -> message.text("message_text").orElse("").lines())
                        .toList()));
  }

  private void start() {
    Reply status = api.status();
    if (isRunning(status)) {
      return;
    }
    if (status.text("enabled").equals(Optional.of("false"))) {
      throw StreamsException.service(title() + " is disabled. Ask its owner to enable it.");
    }
    api.start();
    new Polling(transport).until(title(), api::status, Service::isRunning);
  }

  /** The jobs of a service that runs. Only a submit starts one that does not. */
  RemoteJobs runningJobs() {
    Reply status = api.status();
    if (!isRunning(status)) {
      throw StreamsException.service(
          "%s is %s, so it has no jobs. Submitting one starts it."
              .formatted(title(), ServerText.excerpt(status.require("status"))));
    }
    return jobs();
  }

  private RemoteJobs jobs() {
    Map<String, String> connection = new HashMap<>(transport.connection());
    connection.putAll(credentials.connection());
    return new RemoteJobs(
        api.streams().instance(Optional.empty(), Optional.empty()),
        StreamingAnalyticsContext.NAME,
        Map.copyOf(connection),
        api::cancel);
  }

  private static boolean isRunning(Reply status) {
    return status.require("status").equals("running")
        && !status.text("enabled").equals(Optional.of("false"));
  }

  private String title() {
    return "The service " + UserText.quote(credentials.name());
  }
}
