package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.engine.internal.element.Keys;
import io.streamsbeam.portable.internal.fn.Link;
import java.util.List;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.Elements;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.model.pipeline.v1.RunnerApi.FunctionSpec;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.coders.ByteArrayCoder;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.coders.KvCoder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** Has a harness apply one of its functions of windows, and waits for the result. */
final class WindowCall implements RemoteBundle.Listener {
  private static final String INPUT = "streams-beam:input";
  private static final String OUTPUT = "streams-beam:output";

  /** A coder, as the harness and as Java know it. */
  record Form(String id, Coder<?> coder) {}

  private final HarnessJob job;
  private final String environment;

  private final Fragment fragment;
  private @Nullable Link link;
  private @Nullable Object result;

  /** A call that has yet to be defined. */
  WindowCall(HarnessJob job, String environment) {
    this.job = job;
    this.environment = environment;

    this.fragment = new Fragment(job.components);
  }

  Form pair(Form key, Form value) {
    return new Form(
        fragment.addCoder(ModelCoders.KV_CODER_URN, key.id(), value.id()),
        KvCoder.of(key.coder(), value.coder()));
  }

  Form many(Form element) {
    return new Form(
        fragment.addCoder(ModelCoders.ITERABLE_CODER_URN, element.id()),
        IterableCoder.of(element.coder()));
  }

  /** Both transforms take and give pairs, whose key only tells the calls of a bundle apart. */
  void define(String urn, FunctionSpec function, Form argument, Form answer) {
    Form nonce = new Form(fragment.addCoder(ModelCoders.BYTES_CODER_URN), ByteArrayCoder.of());
    Form input = pair(nonce, argument);
    Form output = pair(nonce, answer);
    fragment.addCollection(INPUT, input.id());
    fragment.addCollection(OUTPUT, output.id());
    fragment.add(
        urn,
        PTransform.newBuilder()
            .setUniqueName(urn)
            .setSpec(FunctionSpec.newBuilder().setUrn(urn).setPayload(function.toByteString()))
            .setEnvironmentId(environment)
            .putInputs("input", INPUT)
            .putOutputs("None", OUTPUT)
            .build());
    Coder<BoundedWindow> global = unchecked(GlobalWindow.Coder.INSTANCE);
    fragment.read(INPUT, null, WireCoder.of(unchecked(input.coder()), global));
    fragment.write(
        OUTPUT,
        WireCoder.of(unchecked(output.coder()), global),
        (pair, envelope) -> result = Keys.valueOf(pair));
  }

  synchronized Object apply(Object argument) throws Exception {
    if (link == null) {
      link = job.newLink(environment);
    }
    result = null;
    RemoteBundle bundle = new RemoteBundle(link, fragment, List.of(), this);
    bundle.add(KV.of(new byte[0], argument), Envelope.GLOBAL);
    bundle.endInput();
    while (!bundle.isDone()) {
      link.serve(10);
    }
    return requireNonNull(result, "The harness has given no window");
  }

  @Override
  public StateResponse.Builder answer(StateRequest request) {
    return StateResponse.newBuilder().setError("A function of windows has no state");
  }

  @Override
  public void takeTimers(Elements.Timers timers) {
    throw new IllegalStateException("A function of windows has no timers");
  }

  @Override
  public RuntimeException fail(HarnessError error) {
    return error.toException();
  }
}
