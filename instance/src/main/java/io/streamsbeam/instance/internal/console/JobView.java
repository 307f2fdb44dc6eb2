package io.streamsbeam.instance.internal.console;

import static java.util.stream.Collectors.groupingBy;

import com.google.common.base.Suppliers;
import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.Members;
import io.streamsbeam.instance.internal.console.graph.Meter;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.translator.context.JobFailure;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.JobState;
import io.streamsbeam.translator.context.JobStatus;
import io.streamsbeam.translator.context.MetricValue;
import io.streamsbeam.translator.internal.JobHealth;
import io.streamsbeam.translator.internal.MetricText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A job as the page shows it. Values are text, since JavaScript rounds a large whole number. */
final class JobView {
  private static final int TREND_LENGTH = 60;

  private final Job job;
  private final JobStatus status;
  private final Optional<Rates> rates;

  private final Supplier<JobHealth> health;
  private final long now;

  JobView(Job job, RateHistory history, long now) {
    this.job = job;
    this.status = job.status();
    this.rates = history.of(job);
    this.health = Suppliers.memoize(job.folder()::health);
    this.now = now;
  }

  /** Its row in the list of jobs. */
  JsonObject summary() {
    List<Double> trend =
        rates.map(all -> all.series(Meter.NONE, all.sources()).out()).orElse(List.of());
    return common()
        .and("trend", trend.subList(Math.max(0, trend.size() - TREND_LENGTH), trend.size()))
        .json();
  }

  JsonObject details() {
    Plan plan = job.folder().plan().orElse(new Plan(List.of()));
    Map<String, List<Node>> nodes = plan.nodes().stream().collect(groupingBy(Node::step));
    Map<String, List<JobMetric>> byStep =
        job.folder().metrics().metrics().stream().collect(groupingBy(JobMetric::step));
    List<JsonObject> shown = new ArrayList<>();
    for (Step step : plan.steps()) {
      JsonObject one = step(shown.size(), step, byStep.getOrDefault(step.name(), List.of()));
      one.add(
          "nodes",
          Members.array(
              nodes.getOrDefault(step.id(), List.of()),
              node -> Fields.of("role", node.role()).and("stage", node.stage()).json()));
      shown.add(one);
    }
    OptionalLong pid = job.folder().pid();
    JobFailure failure = status.failure();
    return common()
        .and("pid", pid.isPresent() ? pid.getAsLong() : null)
        .and("attempt", job.folder().attempt())
        .and("logEnd", job.folder().logEnd())
        .and("failure", failure == null ? null : failure(failure))
        .and("health", health.get())
        .and("steps", shown)
        .json();
  }

  private Fields common() {
    Instant ended = status.ended();
    return Fields.of("id", job.id())
        .and("name", status.name())
        .and("state", status.state())
        .and("phase", Phase.of(job.folder(), status.state(), health, now))
        .and("live", isLive())
        .and("now", now)
        .and("startedBy", job.startedBy())
        .and("submitted", status.submitted().toEpochMilli())
        .and("ended", ended == null ? null : ended.toEpochMilli());
  }

  /** Whether its latest figures are those of the present. */
  private boolean isLive() {
    return status.state() == JobState.RUNNING && !Phase.isSilent(job.folder(), health.get(), now);
  }

  /** The parts of a value that is a set; null for any other. */
  private static @Nullable List<String> members(MetricValue value) {
    if (value instanceof MetricValue.StringSet set) {
      return set.values().stream().sorted().toList();
    }
    return null;
  }

  private static JsonObject failure(JobFailure failure) {
    return Fields.of("step", failure.step())
        .and("message", failure.message())
        .and("trace", failure.trace())
        .json();
  }

  private JsonObject step(int position, Step step, List<JobMetric> metrics) {
    Optional<Rates.Flow> flow = rates.filter(r -> isLive()).flatMap(r -> r.latest(position));
    JsonObject system = new JsonObject();
    List<JsonObject> beam = new ArrayList<>();
    for (JobMetric metric : metrics) {
      if (metric.namespace().equals(JobMetrics.SYSTEM_NAMESPACE)) {
        system.addProperty(metric.name(), MetricText.of(metric.attempted()));
      } else {
        beam.add(
            Fields.of("name", metric.qualifiedName())
                .and("value", MetricText.of(metric.attempted()))
                .and("distribution", metric.attempted() instanceof MetricValue.Distribution)
                .and("members", members(metric.attempted()))
                .json());
      }
    }
    return Fields.of("name", step.name())
        .and("kind", step.kind())
        .and("width", step.width())
        .and("stage", step.stage())
        .and("flow", flow.orElse(null))
        .and("system", system)
        .and("beam", beam)
        .json();
  }
}
