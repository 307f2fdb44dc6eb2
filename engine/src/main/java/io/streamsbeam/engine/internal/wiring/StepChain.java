package io.streamsbeam.engine.internal.wiring;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.translator.internal.graph.Step;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The operators of one step, as they are put one behind another. */
final class StepChain {
  private final Step step;
  private final Stages stages;
  private final StepGauges gauges = new StepGauges();
  private final List<Strand> inputs;
  private final List<Flow> flows;
  private final List<Step.Partitioning> partitionings;

  /** Where the next operator goes; null until the step has one, or has a stage of its own. */
  private @Nullable Strand end;

  /** The lists hold an entry for each main input. */
  StepChain(
      Step step,
      Stages stages,
      List<Strand> inputs,
      List<Flow> flows,
      List<Step.Partitioning> partitionings) {
    this.step = step;
    this.stages = stages;
    this.inputs = inputs;
    this.flows = flows;
    this.partitionings = partitionings;
  }

  Step step() {
    return step;
  }

  /** The main input of a step that has only one. */
  Flow input() {
    return flows.get(0);
  }

  StepGauges gauges() {
    return gauges;
  }

  Strand end() {
    return requireNonNull(end);
  }

  /** Goes on where the plan puts the step: behind its producer, or in a stage of its own. */
  StepChain enter() throws IOException {
    if (partitionings.contains(Step.Partitioning.FUSED)) {
      return beginAtProducer();
    }
    Strand stage = newStage();
    for (int i = 0; i < inputs.size(); i++) {
      Stages.Cargo cargo = Stages.Cargo.of(flows.get(i));
      stages.connect(step.name(), inputs.get(i), stage, partitionings.get(i), cargo);
    }
    return this;
  }

  /** Goes on in the producer's channels, from which {@link #cross} must later lead away. */
  StepChain beginAtProducer() {
    end = inputs.get(0);
    return this;
  }

  /** Goes on in the step's own stage. */
  void cross(Stages.Cargo cargo) throws IOException {
    Strand senders = end();
    stages.connect(step.name(), senders, newStage(), partitionings.get(0), cargo);
  }

  /**
   * Adds an operator to every channel.
   *
   * @param role tells it from the step's other operators in a checkpoint
   */
  <T extends Operator> List<T> add(String role, Strand.Factory<T> factory) throws IOException {
    List<T> operators = end().add(step.name(), role + ":" + step.id(), factory);
    gauges.add(operators);
    end = Strand.behindMain(operators);
    return operators;
  }

  private Strand newStage() {
    Strand stage = stages.newStage(step.name(), step.width());
    end = stage;
    if (!inputs.isEmpty()) {
      gauges.addQueues(stage.channels());
      if (partitionings.stream().allMatch(Step.Partitioning.ROUND_ROBIN::equals)
          && flows.stream().allMatch(Flow::bounded)) {
        stage.channels().forEach(Channel::allowStealing);
      }
    }
    return stage;
  }
}
