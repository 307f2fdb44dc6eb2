package io.streamsbeam.context.distributed;

import io.streamsbeam.context.distributed.internal.BuildService;
import io.streamsbeam.context.distributed.internal.RemoteJobs;
import io.streamsbeam.context.distributed.internal.RestClient;
import io.streamsbeam.context.distributed.internal.RestRoot;
import io.streamsbeam.context.distributed.internal.Shipment;
import io.streamsbeam.context.distributed.internal.StreamsInstance;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.context.distributed.internal.tools.Streamtool;
import io.streamsbeam.context.distributed.internal.tools.StreamtoolJobs;
import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.beam.sdk.options.PipelineOptions;
import org.slf4j.LoggerFactory;

/** Runs jobs on a streams-beam instance or on IBM Streams. */
public final class DistributedContext implements StreamsContext {
  private static final String NAME = "DISTRIBUTED";

  /** An instance that answered, and the root that led to it. */
  private record Connection(RestRoot root, RemoteJobs jobs) {}

  private final Map<String, String> environment;
  private final Timing timing;

  public DistributedContext() {
    this(System.getenv(), Timing.SYSTEM);
  }

  DistributedContext(Map<String, String> environment, Timing timing) {
    this.environment = environment;
    this.timing = timing;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public boolean startsFromSavepoints() {
    return true;
  }

  @Override
  public boolean updatesJobs() {
    return true;
  }

  @Override
  public JobHandle submit(Submission submission) {
    Settings settings = settings(submission.options());
    String name = submission.jobName();
    try (Shipment shipment = new Shipment(submission)) {
      Optional<Streamtool> alone = settings.streamtoolAlone();
      if (alone.isPresent()) {
        shipment.requireNoState();
        String id = submitWith(alone.get(), shipment);
        LoggerFactory.getLogger(DistributedContext.class)
            .warn(
                "Without --userPassword the job shows no metrics and no log, and counts as running"
                    + " until it is cancelled.");
        return streamtoolJobs(alone.get(), settings).submitted(id, name);
      }
      Connection connection = connect(settings);
      return connection.jobs().submitted(send(shipment, connection, settings), name);
    }
  }

  private static String send(Shipment shipment, Connection connection, Settings settings) {
    StreamsInstance instance = connection.jobs().instance();
    if (instance.runsBundles()) {
      return shipment.toInstance(
          instance, overlay -> instance.submit(shipment.bundle(), overlay, shipment.jobName()));
    }
    shipment.requireNoState();
    Optional<Streamtool> tool = settings.streamtool();
    if (tool.isPresent()) {
      return submitWith(tool.get(), shipment);
    }
    instance.requireRestControl();
    Path compiled =
        shipment.needsCompiling()
            ? buildService(connection.root(), settings).build(shipment)
            : shipment.bundle();
    return instance.submit(compiled, shipment.overlayForStreams(), shipment.jobName());
  }

  private static String submitWith(Streamtool tool, Shipment shipment) {
    Path compiled =
        shipment.needsCompiling() ? tool.install().compile(shipment) : shipment.bundle();
    return tool.submit(compiled, shipment.overlayForStreams());
  }

  private static BuildService buildService(RestRoot root, Settings settings) {
    return settings
        .buildUrl()
        .map(url -> new BuildService(root.client().alsoTrusting(url), url))
        .or(
            () ->
                root.link("builds")
                    .filter(root.client()::trusts)
                    .map(url -> new BuildService(root.client(), url)))
        .orElseThrow(
            () ->
                StreamsException.input(
                    "IBM Streams must compile the job, and this server offers no build service. Set"
                        + " STREAMS_BUILD_URL to one, or STREAMS_INSTALL to an installation."));
  }

  @Override
  public List<JobHandle> jobs(PipelineOptions options) {
    Settings settings = settings(options);
    return settings
        .streamtoolAlone()
        .map(tool -> streamtoolJobs(tool, settings).list())
        .orElseGet(() -> connect(settings).jobs().list());
  }

  @Override
  public Optional<JobHandle> find(String id, PipelineOptions options) {
    Settings settings = settings(options);
    return settings
        .streamtoolAlone()
        .map(tool -> streamtoolJobs(tool, settings).find(id))
        .orElseGet(() -> connect(settings).jobs().find(id));
  }

  private Settings settings(PipelineOptions options) {
    RemoteContextOptions remote = options.as(RemoteContextOptions.class);
    return new Settings(remote, environment, new StreamsTransport(remote, timing));
  }

  private StreamtoolJobs streamtoolJobs(Streamtool tool, Settings settings) {
    return new StreamtoolJobs(tool, NAME, settings.connection(), timing);
  }

  private static Connection connect(Settings settings) {
    String url = settings.restUrl();
    RestRoot opened =
        RestRoot.open(new RestClient(settings.transport(), settings.login(), url), url);
    RestRoot root = settings.hasPassword() ? opened.usingTokens() : opened;
    StreamsInstance instance = root.instance(settings.instance(), settings.domain());
    Map<String, String> options = new HashMap<>(settings.connection());
    options.put("restUrl", url);
    options.put("streamsInstanceId", instance.id());
    Consumer<String> canceller =
        settings
            .streamtool()
            .filter(tool -> !instance.runsBundles())
            .<Consumer<String>>map(tool -> tool::cancel)
            .orElse(instance::cancel);
    return new Connection(root, new RemoteJobs(instance, NAME, Map.copyOf(options), canceller));
  }
}
