package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.Components;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.transforms.windowing.GlobalWindow;
import org.apache.beam.sdk.transforms.windowing.IntervalWindow;
import org.apache.beam.sdk.transforms.windowing.WindowFn;
import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;
import org.apache.beam.sdk.util.construction.ModelCoders;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a window function of another language. A harness assigns, and is asked to merge.
 */
final class ForeignWindowFn extends WindowFn<Object, BoundedWindow> {
  private final transient RunnerApi.WindowingStrategy strategy;
  private final transient Supplier<HarnessJob> job;
  private final Coder<BoundedWindow> coder;

  /** Under the monitor, since all channels share this object. */
  private transient @Nullable WindowCall merging;

  ForeignWindowFn(
      Components components, RunnerApi.WindowingStrategy strategy, Supplier<HarnessJob> job) {
    this.strategy = strategy;
    this.job = job;
    String urn = components.getCodersOrThrow(strategy.getWindowCoderId()).getSpec().getUrn();
    if (urn.equals(ModelCoders.GLOBAL_WINDOW_CODER_URN)) {
      coder = unchecked(GlobalWindow.Coder.INSTANCE);
    } else {
      coder =
          unchecked(
              urn.equals(ModelCoders.INTERVAL_WINDOW_CODER_URN)
                  ? IntervalWindow.getCoder()
                  : new ForeignWindow.Form());
    }
  }

  @Override
  public boolean isNonMerging() {
    return strategy.getMergeStatus() == RunnerApi.MergeStatus.Enum.NON_MERGING;
  }

  @Override
  public void mergeWindows(MergeContext context) throws Exception {
    if (isNonMerging() || context.windows().isEmpty()) {
      return;
    }
    KV<?, Iterable<KV<BoundedWindow, Iterable<BoundedWindow>>>> answer =
        unchecked(merging().apply(List.copyOf(context.windows())));
    for (KV<BoundedWindow, Iterable<BoundedWindow>> merge : answer.getValue()) {
      List<BoundedWindow> parts = new ArrayList<>();
      merge.getValue().forEach(parts::add);
      // Python's functions may merge a window into itself.
      if (!parts.isEmpty() && !parts.equals(List.of(merge.getKey()))) {
        context.merge(parts, merge.getKey());
      }
    }
  }

  private synchronized WindowCall merging() {
    if (merging == null) {
      WindowCall call = new WindowCall(job.get(), strategy.getEnvironmentId());
      WindowCall.Form window = new WindowCall.Form(strategy.getWindowCoderId(), coder);
      WindowCall.Form windows = call.many(window);
      call.define(
          PTransformTranslation.MERGE_WINDOWS_TRANSFORM_URN,
          strategy.getWindowFn(),
          windows,
          call.pair(windows, call.many(call.pair(window, windows))));
      merging = call;
    }
    return merging;
  }

  @Override
  public Coder<BoundedWindow> windowCoder() {
    return coder;
  }

  @Override
  public Collection<BoundedWindow> assignWindows(AssignContext context) {
    throw new UnsupportedOperationException("Only a harness can assign these windows");
  }

  @Override
  @SuppressWarnings("deprecation") // Every window function must have it.
  public boolean isCompatible(WindowFn<?, ?> other) {
    return other instanceof ForeignWindowFn that
        && strategy.getWindowFn().equals(that.strategy.getWindowFn());
  }

  @Override
  public WindowMappingFn<BoundedWindow> getDefaultWindowMappingFn() {
    throw new UnsupportedOperationException("Only a harness can map these windows");
  }
}
