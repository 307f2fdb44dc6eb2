package io.streamsbeam.context.flink.internal.metrics;

import io.streamsbeam.translator.context.JobMetrics;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.beam.model.jobmanagement.v1.JobApi;
import org.apache.beam.model.pipeline.v1.MetricsApi.MonitoringInfo;
import org.apache.beam.runners.core.metrics.MetricsContainerStepMap;
import org.apache.beam.runners.core.metrics.MonitoringInfoConstants.Labels;
import org.apache.beam.runners.core.metrics.MonitoringInfoConstants.Urns;
import org.apache.beam.runners.core.metrics.SimpleMonitoringInfoBuilder;
import org.apache.beam.runners.flink.metrics.FlinkMetricContainer;
import org.apache.beam.runners.flink.metrics.MetricsAccumulator;
import org.apache.flink.api.common.accumulators.ListAccumulator;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.groups.OperatorIOMetricGroup;
import org.apache.flink.metrics.groups.OperatorMetricGroup;
import org.apache.flink.runtime.execution.Environment;

/**
 * An accumulator that takes a task's metrics whenever Flink sends it to the job manager: with each
 * heartbeat, and when the task ends. What arrives is Flink's own list of texts, which the job
 * manager joins over all tasks and keeps after the job has ended.
 */
public final class TaskReport extends ListAccumulator<String> {
  /** The number is the format: Beam's {@code MetricResults} message, in Base64. */
  static final String NAME = "streams-beam-metrics-1";

  private static final long serialVersionUID = 1L;

  private final transient Object task;
  private final transient Environment environment;
  private final transient StepNames stepNames;

  private TaskReport(Object task, Environment environment, StepNames stepNames) {
    this.task = task;
    this.environment = environment;
    this.stepNames = stepNames;
  }

  /** Makes a task report its metrics. */
  public static void attach(Object task, Environment environment, StepNames stepNames) {
    environment
        .getAccumulatorRegistry()
        .getUserMap()
        .put(NAME, new TaskReport(task, environment, stepNames));
  }

  private Object writeReplace() {
    JobApi.MetricResults.Builder report = JobApi.MetricResults.newBuilder();
    // A batch source makes new containers for each split; only Beam's accumulator has their sum.
    Set<Map<String, String>> closed = new HashSet<>();
    if (environment.getAccumulatorRegistry().getUserMap().get(FlinkMetricContainer.ACCUMULATOR_NAME)
        instanceof MetricsAccumulator ofClosedOperators) {
      for (MonitoringInfo metric : named(ofClosedOperators.getLocalValue())) {
        closed.add(metric.getLabelsMap());
        report.addAttempted(metric);
      }
    }
    MetricSources sources = new MetricSources(task, environment.getMetricGroup());
    for (MetricsContainerStepMap container : sources.containers()) {
      named(container).stream()
          .filter(metric -> !closed.contains(metric.getLabelsMap()))
          .forEach(report::addAttempted);
    }
    sources
        .operators()
        .forEach(
            (operator, name) ->
                stepNames.ofOperator(name).ifPresent(step -> addRecords(report, step, operator)));
    ListAccumulator<String> sent = new ListAccumulator<>();
    sent.add(Base64.getEncoder().encodeToString(report.build().toByteArray()));
    return sent;
  }

  /** The metrics that have a name, each under its step's full name. */
  private List<MonitoringInfo> named(MetricsContainerStepMap container) {
    List<MonitoringInfo> metrics = new ArrayList<>();
    for (MonitoringInfo metric : container.getMonitoringInfos()) {
      String step = metric.getLabelsMap().get(Labels.PTRANSFORM);
      if (step != null && metric.containsLabels(Labels.NAME)) {
        String name = stepNames.ofLabel(step);
        metrics.add(metric.toBuilder().putLabels(Labels.PTRANSFORM, name).build());
      }
    }
    return metrics;
  }

  private static void addRecords(
      JobApi.MetricResults.Builder report, String step, OperatorMetricGroup operator) {
    OperatorIOMetricGroup records = operator.getIOMetricGroup();
    report.addAttempted(counter(step, JobMetrics.PROCESSED, records.getNumRecordsInCounter()));
    report.addAttempted(counter(step, JobMetrics.SUBMITTED, records.getNumRecordsOutCounter()));
  }

  private static MonitoringInfo counter(String step, String name, Counter counter) {
    return Objects.requireNonNull(
        new SimpleMonitoringInfoBuilder(false)
            .setUrn(Urns.USER_SUM_INT64)
            .setLabel(Labels.PTRANSFORM, step)
            .setLabel(Labels.NAMESPACE, JobMetrics.SYSTEM_NAMESPACE)
            .setLabel(Labels.NAME, name)
            .setInt64SumValue(counter.getCount())
            .build());
  }
}
