package io.streamsbeam.engine.internal.wiring;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.element.SizeSampler;
import io.streamsbeam.engine.internal.flow.SideInputGate;
import io.streamsbeam.engine.internal.flow.StableInputGate;
import io.streamsbeam.engine.internal.flow.WholeInputGate;
import io.streamsbeam.engine.internal.pardo.DoFnOperator;
import io.streamsbeam.engine.internal.pardo.ParDoSpec;
import io.streamsbeam.engine.internal.pardo.PlainParDo;
import io.streamsbeam.engine.internal.pardo.RestrictionProcessor;
import io.streamsbeam.engine.internal.pardo.RestrictionSplitter;
import io.streamsbeam.engine.internal.pardo.StatefulParDo;
import io.streamsbeam.engine.internal.run.JobRuntime;
import io.streamsbeam.translator.internal.graph.FileSinks;
import io.streamsbeam.translator.internal.graph.Step;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.coders.KvCoder;

/** Wires the three kinds of ParDo. */
record ParDoWiring(
    Graph graph,
    JobRuntime job,
    SideInputWiring sideInputs,
    FileSinks fileSinks,
    boolean immutable) {

  /** Returns the step's outputs, by the id of their collection. */
  Map<String, Strand> wire(StepChain chain) throws IOException {
    Step step = chain.step();
    RunnerApi.ParDoPayload payload = RunnerApi.ParDoPayload.parseFrom(graph.payload(step));
    Map<String, String> collections = graph.transform(step).getOutputsMap();
    Map<String, Flow> flows = new HashMap<>();
    for (Map.Entry<String, String> output : collections.entrySet()) {
      flows.put(output.getKey(), graph.flow(output.getValue()));
    }
    ParDoSpec spec = new ParDoSpec(payload, chain.input(), flows, sideInputs.of(step, payload));
    List<DoFnOperator> copies = addDoFn(chain, spec);
    if (immutable) {
      copies.forEach(DoFnOperator::enforceImmutability);
    }
    if (fileSinks.needsOneBundle(step)) {
      copies.forEach(DoFnOperator::liftBundleLimits);
    }
    Map<String, Strand> outputs = new HashMap<>();
    collections.forEach(
        (tag, collection) ->
            outputs.put(
                collection, Strand.behind(copies.stream().map(copy -> copy.output(tag)).toList())));
    return outputs;
  }

  private List<DoFnOperator> addDoFn(StepChain chain, ParDoSpec spec) throws IOException {
    Step.Kind kind = chain.step().kind();
    if (kind != Step.Kind.SPLITTABLE_PAR_DO) {
      boolean stateful = kind == Step.Kind.STATEFUL_PAR_DO;
      addGates(chain.enter(), spec, stateful);
      return chain.add(
          "fn", site -> stateful ? new StatefulParDo(site, spec) : new PlainParDo(site, spec));
    }
    addGates(chain.beginAtProducer(), spec, false);
    chain.add("split", site -> new RestrictionSplitter(site, spec));
    Flow input = spec.input();
    chain.cross(
        new Stages.Cargo(
            input,
            () -> Objects::requireNonNull,
            () -> RestrictionSplitter.sizeOfPieces(new SizeSampler(input.coder()))));
    KvCoder<Object, Object> coders = unchecked(graph.coder(spec.payload().getRestrictionCoderId()));
    return chain.add("fn", site -> new RestrictionProcessor(site, spec, coders));
  }

  private void addGates(StepChain chain, ParDoSpec spec, boolean keyed) throws IOException {
    // Without checkpoints nothing is ever done twice, so every input is stable.
    if (job.takesCheckpoints()
        && (spec.payload().getRequiresStableInput() || fileSinks.needsStableInput(chain.step()))) {
      chain.add("stable", site -> new StableInputGate(site, spec.input(), keyed));
    }
    if (fileSinks.needsOneBundle(chain.step())) {
      chain.add("whole", site -> new WholeInputGate(site, spec.input()));
    }
    if (!spec.sideInputs().isEmpty()) {
      chain.add(
          "wait", site -> new SideInputGate(site, spec.input(), keyed, spec.sideInputs().values()));
    }
  }
}
