package io.streamsbeam.engine.internal.wiring;

import io.streamsbeam.engine.internal.StepMetric;
import io.streamsbeam.engine.internal.metrics.MetricsRegistry;
import io.streamsbeam.engine.internal.metrics.MetricsRegistry.Total;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.InputQueue;
import io.streamsbeam.engine.internal.run.JobServices;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.engine.internal.watch.StepProbe;
import io.streamsbeam.plan.internal.Step;
import java.util.ArrayList;
import java.util.List;

/** Gathers the operators of one step, and registers the system metrics that they keep. */
final class StepGauges {
  private final List<Operator> entrances = new ArrayList<>();
  private final List<Operator> exits = new ArrayList<>();
  private final List<Output> outputs = new ArrayList<>();
  private final List<InputQueue> queues = new ArrayList<>();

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
    stage.forEach(channel -> queues.add(channel.queue()));
  }

  void register(Step step, JobServices job) {
    job.watch().add(new StepProbe(step, entrances, exits, outputs));
    MetricsRegistry registry = job.metrics();
    String stepName = step.name();
    entrances.forEach(each -> each.metrics().addCounter(StepMetric.PROCESSED, each::processed));
    for (Operator exit : exits) {
      List<Output> own =
          outputs.stream()
              .filter(output -> output.channel().equals(exit.site().channel()))
              .toList();
      exit.metrics()
          .addCounter(StepMetric.SUBMITTED, () -> own.stream().mapToLong(Output::submitted).sum());
      switch (step.kind()) {
        case GROUP_BY_KEY, COMBINE_PER_KEY, STATEFUL_PAR_DO ->
            exit.metrics().addCounter(StepMetric.DROPPED_LATE, exit::droppedLate);
        default -> {}
      }
    }
    if (!queues.isEmpty()) {
      registry.addSystem(
          stepName, StepMetric.QUEUED, Total.GAUGE_SUM, queues, InputQueue::queuedElements);
      registry.addSystem(
          stepName, StepMetric.QUEUE_SIZE, Total.GAUGE_SUM, queues, InputQueue::capacityInElements);
      registry.addSystem(
          stepName,
          StepMetric.QUEUES_FULL,
          Total.GAUGE_SUM,
          queues,
          queue -> queue.isCongested() ? 1 : 0);
    }
    if (!step.inputs().isEmpty()) {
      registry.addSystem(
          stepName,
          StepMetric.INPUT_WATERMARK,
          Total.GAUGE_MIN,
          entrances,
          Operator::inputWatermark);
    }
    registry.addSystem(
        stepName, StepMetric.OUTPUT_WATERMARK, Total.GAUGE_MIN, exits, Operator::outputWatermark);
    registry.addSystem(stepName, StepMetric.WIDTH, Total.GAUGE_SUM, exits, unused -> 1);
  }
}
