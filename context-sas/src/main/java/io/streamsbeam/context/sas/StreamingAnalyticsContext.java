package io.streamsbeam.context.sas;

import io.streamsbeam.http.internal.Timing;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.translator.context.JobHandle;
import io.streamsbeam.translator.context.StreamsContext;
import io.streamsbeam.translator.context.Submission;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.beam.sdk.options.PipelineOptions;

/** Runs jobs on a Streaming Analytics service, or on a streams-beam instance in its place. */
public final class StreamingAnalyticsContext implements StreamsContext {
  static final String NAME = "STREAMING_ANALYTICS_SERVICE";

  private final Map<String, String> environment;
  private final Timing timing;

  public StreamingAnalyticsContext() {
    this(System.getenv(), Timing.SYSTEM);
  }

  StreamingAnalyticsContext(Map<String, String> environment, Timing timing) {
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
    return service(submission.options()).submit(submission);
  }

  @Override
  public List<JobHandle> jobs(PipelineOptions options) {
    return service(options).runningJobs().list();
  }

  @Override
  public Optional<JobHandle> find(String id, PipelineOptions options) {
    return service(options).runningJobs().find(id);
  }

  private Service service(PipelineOptions options) {
    return new Service(options.as(RemoteContextOptions.class), environment, timing);
  }
}
