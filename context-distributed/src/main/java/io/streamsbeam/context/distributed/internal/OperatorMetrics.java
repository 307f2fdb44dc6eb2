package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.context.bundle.internal.StreamsMetric;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.translator.context.JobMetric;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.context.MetricValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the metrics of Streams operators and of their ports. */
final class OperatorMetrics {
  /** The namespace of an SPL operator's own metrics, whose names have none. */
  private static final String CUSTOM = "spl";

  private final RestClient client;

  OperatorMetrics(RestClient client) {
    this.client = client;
  }

  List<StreamsMetric> all(Reply operator) {
    return list(link(operator)).stream().map(OperatorMetrics::convert).toList();
  }

  List<StreamsMetric> named(Reply operator, String name) {
    return list(link(operator).query("name", name)).stream().map(OperatorMetrics::convert).toList();
  }

  /** The metrics of any SPL application: each operator is a step, and its ports are summed. */
  JobMetrics byOperator(List<Reply> operators) {
    List<JobMetric> found = new ArrayList<>();
    for (Reply operator : operators) {
      String step = operator.require("name");
      for (Reply reply : list(link(operator))) {
        StreamsMetric metric = convert(reply);
        String[] name = metric.name().split("::", 2);
        boolean system = reply.text("metricType").equals(Optional.of("system"));
        String namespace =
            name.length == 2 ? name[0] : system ? JobMetrics.SYSTEM_NAMESPACE : CUSTOM;
        found.add(new JobMetric(step, namespace, name[name.length - 1], value(metric), null));
      }
      for (StreamsMetric sum : portSums(operator).values()) {
        found.add(new JobMetric(step, JobMetrics.SYSTEM_NAMESPACE, sum.name(), value(sum), null));
      }
    }
    return new JobMetrics(found);
  }

  private Map<String, StreamsMetric> portSums(Reply operator) {
    Map<String, StreamsMetric> sums = new LinkedHashMap<>();
    for (String side : List.of("inputPorts", "outputPorts")) {
      operator.text(side).stream()
          .flatMap(ports -> client.list(Call.get(ports), side, "metrics").stream())
          .flatMap(port -> all(port).stream())
          .forEach(
              metric ->
                  sums.merge(
                      metric.name(),
                      metric,
                      (a, b) ->
                          new StreamsMetric(a.name(), a.counter(), a.value() + b.value(), "")));
    }
    return sums;
  }

  private MetricValue value(StreamsMetric metric) {
    return metric.counter()
        ? new MetricValue.Counter(metric.value())
        : new MetricValue.Gauge(metric.value(), client.timing().now().toEpochMilli());
  }

  private static Call link(Reply owner) {
    return Call.get(owner.require("metrics"));
  }

  private List<Reply> list(Call call) {
    return client.list(call, "metrics", "name");
  }

  private static StreamsMetric convert(Reply metric) {
    return new StreamsMetric(
        metric.require("name"),
        metric.text("metricKind").equals(Optional.of("counter")),
        metric.number("value").orElse(0L),
        metric.text("description").orElse(""));
  }
}
