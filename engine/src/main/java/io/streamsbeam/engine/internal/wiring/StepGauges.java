package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.metrics.MetricsRegistry.Total;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Inbox;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.translator.context.JobMetrics;
import io.streamsbeam.translator.internal.graph.Step;
import java.util.ArrayList;
import java.util.List;

/** Gathers the operators of one step, and registers the system metrics that they keep. */
final class StepGauges {
  private final List<Operator> entrances = new ArrayList<>();
  private final List<Operator> exits = new ArrayList<>();
  private final List<Output> outputs = new ArrayList<>();
  private final List<Inbox> queues = new ArrayList<>();

  /** The first operators that are added are those that take in the step's elements. */
  void add(List<? extends Operator> operators) {
    if (entrances.isEmpty()) {
      entrances.addAll(operators);
    }
    exits.clear();
    exits.addAll(operators);
  }

  void addOutputs(List<Output> more) {
    outputs.addAll(more);
  }

  void addQueues(List<Channel> stage) {
    stage.forEach(channel -> queues.add(channel.inbox()));
  }

  void register(Step step, MetricsRegistry registry) {
    String stepName = step.name();
    registry.addSystem(
        stepName, JobMetrics.PROCESSED, Total.COUNTER, entrances, Operator::processed);
    registry.addSystem(stepName, JobMetrics.SUBMITTED, Total.COUNTER, outputs, Output::submitted);
    switch (step.kind()) {
      case GROUP_BY_KEY, COMBINE_PER_KEY, STATEFUL_PAR_DO ->
          registry.addSystem(
              stepName, JobMetrics.DROPPED_LATE, Total.COUNTER, exits, Operator::droppedLate);
      default -> {}
    }
    if (!queues.isEmpty()) {
      registry.addSystem(
          stepName, JobMetrics.QUEUED, Total.GAUGE_SUM, queues, Inbox::queuedElements);
      registry.addSystem(
          stepName, JobMetrics.QUEUE_SIZE, Total.GAUGE_SUM, queues, Inbox::capacityInElements);
      registry.addSystem(
          stepName,
          JobMetrics.QUEUES_FULL,
          Total.GAUGE_SUM,
          queues,
          inbox -> inbox.isCongested() ? 1 : 0);
    }
    if (!step.inputs().isEmpty()) {
      registry.addSystem(
          stepName,
          JobMetrics.INPUT_WATERMARK,
          Total.GAUGE_MIN,
          entrances,
          Operator::inputWatermark);
    }
    registry.addSystem(
        stepName, JobMetrics.OUTPUT_WATERMARK, Total.GAUGE_MIN, exits, Operator::outputWatermark);
    registry.addSystem(stepName, JobMetrics.WIDTH, Total.GAUGE_SUM, exits, unused -> 1);
  }
}
