package io.streamsbeam.instance.internal.streams;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.http.Fields;
import io.streamsbeam.instance.internal.http.Refusal;
import io.streamsbeam.instance.internal.http.Routes;
import io.streamsbeam.instance.internal.http.ServerExchange;
import io.streamsbeam.instance.internal.jobs.Job;
import io.streamsbeam.instance.internal.jobs.Jobs;
import io.streamsbeam.instance.internal.streams.StreamsMetrics.Place;
import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.plan.internal.Step;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A job's steps as operators. Metrics are kept for a step as a whole, so an operator has at most
 * one input port and one output port.
 */
final class OperatorRoutes {
  private static final String OPERATOR = StreamsPaths.JOB + "/operators/{operator}";

  private record Operator(Job job, int index, Step step) {
    String link(ServerExchange exchange, String rest) {
      return exchange.link(StreamsPaths.job(job.id()) + "/operators/" + index + rest);
    }
  }

  private final Jobs jobs;

  OperatorRoutes(Jobs jobs) {
    this.jobs = jobs;
  }

  void register(Routes routes) {
    routes.get(
        StreamsPaths.JOB + "/operators",
        e -> Listing.send(e, "operators", operators(e).stream().map(o -> json(o, e)).toList()));
    routes.get(OPERATOR, e -> e.json(json(operator(e), e)));
    routes.get(OPERATOR + "/metrics", e -> metrics(e, Place.OPERATOR));
    routes.get(OPERATOR + "/inputports", this::inputPorts);
    routes.get(OPERATOR + "/inputports/0", e -> e.json(port(operator(e), "inputports", e).json()));
    routes.get(OPERATOR + "/inputports/0/metrics", e -> metrics(e, Place.INPUT_PORT));
    routes.get(OPERATOR + "/outputports", this::outputPorts);
    routes.get(OPERATOR + "/outputports/0", e -> e.json(outputPort(operator(e), e)));
    routes.get(OPERATOR + "/outputports/0/metrics", e -> metrics(e, Place.OUTPUT_PORT));
  }

  private List<Operator> operators(ServerExchange exchange) {
    Job job = jobs.find(exchange.variable("job"));
    List<Step> steps = job.folder().plan().map(Plan::steps).orElse(List.of());
    return IntStream.range(0, steps.size())
        .mapToObj(i -> new Operator(job, i, steps.get(i)))
        .toList();
  }

  private Operator operator(ServerExchange exchange) {
    String index = exchange.variable("operator");
    return operators(exchange).stream()
        .filter(operator -> Integer.toString(operator.index()).equals(index))
        .findFirst()
        .orElseThrow(
            () -> Refusal.notFound("The job has no operator " + UserText.quote(index) + "."));
  }

  private static JsonObject json(Operator operator, ServerExchange exchange) {
    String job = exchange.link(StreamsPaths.job(operator.job().id()));
    return Fields.of("name", operator.step().name())
        .and("logicalName", operator.step().name())
        .and("resourceType", "operator")
        .and("operatorKind", "io.streamsbeam::" + operator.step().kind())
        .and("indexWithinJob", operator.index())
        .and("self", operator.link(exchange, ""))
        .and("job", job)
        .and("pe", job + "/pes/0")
        .and("metrics", operator.link(exchange, "/metrics"))
        .and("inputPorts", operator.link(exchange, "/inputports"))
        .and("outputPorts", operator.link(exchange, "/outputports"))
        .json();
  }

  private void inputPorts(ServerExchange exchange) throws IOException {
    Operator operator = operator(exchange);
    JsonObject port = port(operator, "inputports", exchange).json();
    Listing.send(
        exchange, "inputPorts", operator.step().inputs().isEmpty() ? List.of() : List.of(port));
  }

  private void outputPorts(ServerExchange exchange) throws IOException {
    Operator operator = operator(exchange);
    JsonObject port = outputPort(operator, exchange);
    Listing.send(
        exchange, "outputPorts", operator.step().outputs().isEmpty() ? List.of() : List.of(port));
  }

  private static JsonObject outputPort(Operator operator, ServerExchange exchange) {
    return port(operator, "outputports", exchange)
        .and("streamName", String.join(", ", operator.step().outputs()))
        .json();
  }

  private static Fields port(Operator operator, String side, ServerExchange exchange) {
    return Fields.of("name", operator.step().name())
        .and("indexWithinOperator", 0)
        .and("operator", operator.link(exchange, ""))
        .and("self", operator.link(exchange, "/" + side + "/0"))
        .and("metrics", operator.link(exchange, "/" + side + "/0/metrics"));
  }

  private void metrics(ServerExchange exchange, Place place) throws IOException {
    Operator operator = operator(exchange);
    Listing.send(
        exchange, "metrics", StreamsMetrics.of(operator.job(), operator.step().name(), place));
  }
}
