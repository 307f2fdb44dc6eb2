package io.streamsbeam.engine.internal.wiring;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.DeclaredRows;
import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.flow.AssignWindows;
import io.streamsbeam.engine.internal.flow.Mapping;
import io.streamsbeam.engine.internal.run.Channel;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.engine.internal.run.Output;
import io.streamsbeam.engine.internal.source.BoundedRead;
import io.streamsbeam.engine.internal.source.ImpulseSource;
import io.streamsbeam.engine.internal.source.RecordIds;
import io.streamsbeam.engine.internal.source.SplitPool;
import io.streamsbeam.engine.internal.source.TestStreamSource;
import io.streamsbeam.engine.internal.source.UnboundedRead;
import io.streamsbeam.sdk.internal.options.Enforcement;
import io.streamsbeam.translator.internal.graph.Step;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.testing.TestStream;
import org.apache.beam.sdk.util.construction.TestStreamTranslation;
import org.apache.beam.sdk.util.construction.WindowingStrategyTranslation;

/** Builds the channels of a job, step by step. */
public final class Wiring {
  private final Graph graph;
  private final Layout layout;
  private final JobRuntime job;
  private final Stages stages;
  private final Enforcement enforcement;
  private final GroupWiring groups;
  private final ParDoWiring parDos;

  /** Where each collection is written, by its id. */
  private final Map<String, Strand> collections = new HashMap<>();

  private Wiring(Graph graph, Layout layout, JobRuntime job) {
    this.graph = graph;
    this.layout = layout;
    this.job = job;
    this.stages = new Stages(job);
    this.enforcement = Enforcement.of(job.options());
    this.groups = new GroupWiring(graph, job);
    SideInputWiring sideInputs = new SideInputWiring(graph, stages, job, this::producerOf);
    this.parDos =
        new ParDoWiring(graph, job, sideInputs, graph.fileSinks(), enforcement.immutability());
  }

  public static List<Channel> channels(Graph graph, Layout layout, JobRuntime job) {
    Wiring wiring = new Wiring(graph, layout, job);
    for (Step step : layout.plan().steps()) {
      try {
        wiring.add(step);
      } catch (Throwable e) {
        throw job.control().fail(step.name(), e);
      }
    }
    return wiring.stages.allChannels();
  }

  private void add(Step step) throws IOException {
    StepChain chain = chainOf(step);
    for (Map.Entry<String, Strand> output : wire(chain).entrySet()) {
      Flow flow = graph.flow(output.getKey());
      Strand strand = output.getValue();
      if (!flow.bounded()) {
        strand.channels().forEach(Channel::markUnbounded);
      }
      if (enforcement.encodability() || enforcement.immutability()) {
        // Readers get a copy, so that a change to an element is blamed on the step that made it.

        strand
            .outputs()
            .forEach(each -> each.guardWith(value -> DeclaredRows.copy(flow.coder(), value)));
      } else {
        for (Output each : strand.outputs()) {
          Optional.ofNullable(DeclaredRows.of(flow.coder())).ifPresent(each::guardWith);
        }
      }
      collections.put(output.getKey(), strand);
      chain.gauges().addOutputs(strand.outputs());
    }
    chain.gauges().register(step, job.metrics());
  }

  private Map<String, Strand> wire(StepChain chain) throws IOException {
    Step step = chain.step();
    switch (step.kind()) {
      case PAR_DO, STATEFUL_PAR_DO, SPLITTABLE_PAR_DO -> {
        return parDos.wire(chain);
      }
      case IMPULSE -> chain.enter().add("read", ImpulseSource::new);
      case BOUNDED_READ -> {
        SplitPool pool = new SplitPool(chain.enter().end().channels(), layout.splitsOf(step));
        chain.add("read", site -> new BoundedRead(site, pool));
      }
      case UNBOUNDED_READ -> {
        RecordIds ids = new RecordIds(step.width(), job.tuning().memoryBudget() / 2);
        chain.enter().add("read", site -> new UnboundedRead(site, layout.splitsOf(step), ids));
      }
      case TEST_STREAM -> {
        RunnerApi.TestStreamPayload payload =
            RunnerApi.TestStreamPayload.parseFrom(graph.payload(step));
        TestStream<Object> stream =
            TestStreamTranslation.testStreamFromProtoPayload(
                payload, graph.coder(payload.getCoderId()));
        chain.enter().add("read", site -> new TestStreamSource(site, stream.getEvents()));
      }
      case WINDOW -> {
        RunnerApi.FunctionSpec fn =
            RunnerApi.WindowIntoPayload.parseFrom(graph.payload(step)).getWindowFn();
        chain
            .enter()
            .add(
                "window",
                site ->
                    new AssignWindows(
                        site, unchecked(WindowingStrategyTranslation.windowFnFromProto(fn))));
      }
      case FLATTEN, RESHUFFLE ->
          chain.enter().add("pass", site -> new Mapping(site, UnaryOperator.identity()));
      case GROUP_BY_KEY -> groups.groupByKey(chain);
      case COMBINE_PER_KEY -> groups.combine(chain);
    }
    return Map.of(step.outputs().get(0), chain.end());
  }

  private StepChain chainOf(Step step) throws IOException {
    List<Strand> inputs = new ArrayList<>();
    List<Flow> flows = new ArrayList<>();
    List<Step.Partitioning> partitionings = new ArrayList<>();
    for (Step.Input input : step.inputs()) {
      if (input.partitioning() != Step.Partitioning.BROADCAST) {
        inputs.add(producerOf(input.collection()));
        flows.add(graph.flow(input.collection()));
        partitionings.add(input.partitioning());
      }
    }
    return new StepChain(step, stages, inputs, flows, partitionings);
  }

  private Strand producerOf(String collection) {
    return requireNonNull(collections.get(collection));
  }
}
