package io.streamsbeam.portable.internal.steps;

import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.portable.internal.prepare.Payloads;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindows;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.apache.beam.sdk.util.construction.PTransformTranslation;

/** Asks a harness which window of a side input belongs to a window of the main input. */
final class ForeignMapping extends WindowMappingFn<BoundedWindow> {
  private static final int MOST_KNOWN = 10_000;

  private final transient WindowCall call;
  private final transient Map<BoundedWindow, BoundedWindow> known = new HashMap<>();

  private ForeignMapping(WindowCall call) {
    this.call = call;
  }

  static WindowMappingFn<?> of(HarnessJob job, Step step, String tag) throws IOException {
    PTransform transform = job.components.getTransformsOrThrow(step.id());
    String side = transform.getInputsOrThrow(tag);
    if (job.graph.flow(side).windowCoder().equals(GlobalWindow.Coder.INSTANCE)) {
      return new GlobalWindows().getDefaultWindowMappingFn();
    }
    WindowCall call = new WindowCall(job, transform.getEnvironmentId());
    call.define(
        PTransformTranslation.MAP_WINDOWS_TRANSFORM_URN,
        Payloads.parDo(transform).getSideInputsOrThrow(tag).getWindowMappingFn(),
        windowsOf(job, Payloads.mainInput(transform)),
        windowsOf(job, side));
    return new ForeignMapping(call);
  }

  private static WindowCall.Form windowsOf(HarnessJob job, String collection) throws IOException {
    return new WindowCall.Form(
        job.strategyOf(collection).getWindowCoderId(), job.graph.flow(collection).windowCoder());
  }

  @Override
  public BoundedWindow getSideInputWindow(BoundedWindow main) {
    if (known.size() == MOST_KNOWN) {
      known.clear();
    }
    return known.computeIfAbsent(main, this::ask);
  }

  private BoundedWindow ask(BoundedWindow main) {
    try {
      return (BoundedWindow) call.apply(main);
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalStateException("Cannot ask the harness for a side input's window", e);
    }
  }
}
