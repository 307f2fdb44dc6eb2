package io.streamsbeam.instance.internal.streams;

import com.google.gson.JsonObject;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.internal.JobJson;
import java.util.OptionalLong;

/** A job in the words of Streams, which has no finished state. Ours is under streamsBeam. */
public final class JobResource {
  private final Job job;
  private final JobStatus status;
  private final ServerExchange exchange;
  private final String self;

  public JobResource(Job job, ServerExchange exchange) {
    this.job = job;
    this.status = job.status();
    this.exchange = exchange;
    this.self = exchange.link(StreamsPaths.job(job.id()));
  }

  /** The fields that the service's API has too. */
  public Fields summary() {
    return Fields.of("id", job.id())
        .and("name", status.name())
        .and("status", status.state().isTerminal() ? "canceled" : "running")
        .and("health", health());
  }

  JsonObject json() {
    return summary()
        .and("resourceType", "job")
        .and("self", self)
        .and("instance", exchange.link(StreamsPaths.INSTANCE))
        .and("applicationName", status.name())
        .and("jobGroup", job.group())
        .and("startedBy", job.startedBy())
        .and("submitTime", status.submitted().toEpochMilli())
        .and("operators", self + "/operators")
        .and("pes", self + "/pes")
        .and("applicationLogTrace", self + "/applicationlogtrace")
        .and(
            "streamsBeam",
            Fields.of("status", JobJson.toJson(status))
                .and("metrics", self + "/streamsbeam/metrics")
                .and("log", self + "/streamsbeam/log")
                .and("drain", self + "/streamsbeam/drain")
                .and("stop", self + "/streamsbeam/stop")
                .and("savepoint", self + "/streamsbeam/savepoint")
                .and("resume", self + "/streamsbeam/resume")
                .and("health", self + "/streamsbeam/health")
                .and("sample", self + "/streamsbeam/sample")
                .and("flamegraph", self + "/streamsbeam/flamegraph")
                .json())
        .json();
  }

  /** A job is one process, and so one processing element. */
  JsonObject processingElement() {
    OptionalLong pid = job.folder().pid();
    return Fields.of("id", job.id())
        .and("resourceType", "pe")
        .and("self", self + "/pes/0")
        .and("job", self)
        .and("indexWithinJob", 0)
        .and("operators", self + "/operators")
        .and("status", status.state().isTerminal() ? "stopped" : "running")
        .and("health", health())
        .and("launchCount", job.folder().attempt())
        .and("processId", pid.isPresent() ? Long.toString(pid.getAsLong()) : null)
        .json();
  }

  private String health() {
    return switch (status.state()) {
      case STARTING -> "partiallyHealthy";
      case RUNNING, DONE -> "healthy";
      case FAILED -> "unhealthy";
      case CANCELLED -> "unknown";
    };
  }
}
