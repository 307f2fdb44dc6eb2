package io.streamsbeam.portable.internal.steps;

import static io.streamsbeam.engine.internal.element.Casts.unchecked;
import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.side.SideInputs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleRequest.CacheToken;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateKey;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.sdk.transforms.Materialization;
import org.apache.beam.sdk.transforms.Materializations;
import org.apache.beam.sdk.transforms.ViewFn;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;

/** Serves a harness the side inputs of a group's head. No other step of a group has any. */
final class SideStates {
  private record Pane(String tag, ByteString window) {}

  private final Member member;
  private final SideInputs sideInputs;
  private final StatePages pages;
  private final Map<String, Flow> flows = new HashMap<>();
  private final Map<String, ViewFn<Object, Object>> views = new HashMap<>();
  private final String run = UUID.randomUUID().toString();

  /** The panes that the present bundle has read, so that no page comes from a later one. */
  private final Map<Pane, Object> pinned = new HashMap<>();

  SideStates(Member member, Flow input, StatePages pages) throws IOException {
    this.member = member;
    this.pages = pages;
    sideInputs = new SideInputs(member.sideInputs(), input.allowedLateness());
    for (var side : member.payload().getSideInputsMap().entrySet()) {
      flows.put(
          side.getKey(),
          member.job().graph.flow(member.transform().getInputsOrThrow(side.getKey())));
      views.put(side.getKey(), new AsItIs(side.getValue().getAccessPattern().getUrn()));
    }
  }

  void advance(long watermark) {
    sideInputs.advance(watermark);
  }

  /** Called when a bundle begins. */
  List<CacheToken> cacheTokens() {
    pinned.clear();
    List<CacheToken> tokens = new ArrayList<>();
    member
        .sideInputs()
        .forEach(
            (tag, side) ->
                tokens.add(
                    CacheToken.newBuilder()
                        .setSideInput(
                            CacheToken.SideInput.newBuilder()
                                .setTransformId(member.step().id())
                                .setSideInputId(tag))
                        .setToken(
                            ByteString.copyFromUtf8(run + "/" + tag + "/" + side.store().changes()))
                        .build()));
    return tokens;
  }

  StateResponse.Builder answer(StateRequest request) throws IOException {
    StateKey key = request.getStateKey();
    if (key.hasIterableSideInput()) {
      String tag = key.getIterableSideInput().getSideInputId();
      Materializations.IterableView<Object> all =
          unchecked(view(tag, key.getIterableSideInput().getWindow()));
      return pages.page(request, all::get, flow(tag).coder()::encode);
    } else if (key.hasMultimapKeysSideInput()) {
      String tag = key.getMultimapKeysSideInput().getSideInputId();
      Materializations.MultimapView<Object, Object> map =
          unchecked(view(tag, key.getMultimapKeysSideInput().getWindow()));
      return pages.page(request, () -> map.get(), flow(tag).keys().coder()::encode);
    }
    String tag = key.getMultimapSideInput().getSideInputId();
    Materializations.MultimapView<Object, Object> map =
        unchecked(view(tag, key.getMultimapSideInput().getWindow()));
    Object mapKey = flow(tag).keys().coder().decode(key.getMultimapSideInput().getKey().newInput());
    return pages.page(request, () -> map.get(mapKey), flow(tag).valueCoder()::encode);
  }

  private Flow flow(String tag) {
    return requireNonNull(flows.get(tag), tag);
  }

  private Object view(String tag, ByteString encodedWindow) throws IOException {
    BoundedWindow window = flow(tag).windowCoder().decode(encodedWindow.newInput());
    return pinned.computeIfAbsent(
        new Pane(tag, encodedWindow),
        unused -> sideInputs.read(tag, requireNonNull(views.get(tag)), window));
  }

  /** Leaves it to the harness to make a view of the values. */
  private static final class AsItIs extends ViewFn<Object, Object> {
    private final String urn;

    AsItIs(String urn) {
      this.urn = urn;
    }

    @Override
    public Materialization<Object> getMaterialization() {
      return () -> urn;
    }

    @Override
    public Object apply(Object values) {
      return values;
    }

    @Override
    public TypeDescriptor<Object> getTypeDescriptor() {
      return TypeDescriptor.of(Object.class);
    }
  }
}
