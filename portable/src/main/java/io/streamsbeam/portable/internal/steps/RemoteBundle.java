package io.streamsbeam.portable.internal.steps;

import static java.util.Objects.requireNonNull;
import static org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.base.Preconditions.checkState;

import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.engine.internal.element.Envelope;
import io.streamsbeam.portable.internal.fn.Link;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.Elements;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleProgressRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleRequest.CacheToken;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleSplitRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.ProcessBundleSplitResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.model.pipeline.v1.MetricsApi.MonitoringInfo;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.UnsafeByteOperations;
import org.jspecify.annotations.Nullable;

/** One bundle in a harness, from its request until its answer and all its output have come. */
final class RemoteBundle implements Link.Receiver {
  private static final int MESSAGE_BYTES = 128 << 10;

  /** What a harness says of a split that it has not made. */
  private static final Pattern NO_SPLIT =
      Pattern.compile("(?i)unknown process bundle|unable to split|not found");

  /** What only the bundle's owner can do. */
  interface Listener {
    StateResponse.Builder answer(StateRequest request) throws IOException;

    void takeTimers(Elements.Timers timers) throws IOException;

    RuntimeException fail(HarnessError error);
  }

  private final Link link;
  private final Fragment fragment;
  private final Listener listener;
  private final String id;
  private final Encoder buffer = new Encoder();
  private long elements;
  private long sentBytes;
  private boolean inputEnded;

  /** The outputs, timer families and requests for a split that the harness has yet to end. */
  private int open;

  private @Nullable ProcessBundleResponse response;

  RemoteBundle(Link link, Fragment fragment, List<CacheToken> tokens, Listener listener) {
    this.link = link;
    this.fragment = fragment;
    this.listener = listener;
    open = fragment.sinks.size() + fragment.families.size();
    fragment.registerWith(link);
    link.receiveWith(this);
    id =
        link.ask(
            InstructionRequest.newBuilder()
                .setProcessBundle(
                    ProcessBundleRequest.newBuilder()
                        .setProcessBundleDescriptorId(fragment.id)
                        .addAllCacheTokens(tokens)),
            answer -> response = checked(answer).getProcessBundle());
  }

  String id() {
    return id;
  }

  long elements() {
    return elements;
  }

  long bytes() {
    return sentBytes + buffer.position();
  }

  void add(@Nullable Object value, Envelope envelope) throws Exception {
    fragment.input().write(value, envelope, buffer);
    elements++;
    if (buffer.position() >= MESSAGE_BYTES) {
      send();
      link.serve(0);
    }
  }

  void send() throws Exception {
    if (buffer.position() > 0) {
      link.send(buffered().build());
    }
  }

  /** Only the head of a group has timers. */
  void addTimers(String family, byte[] timers) throws Exception {
    link.send(
        Elements.newBuilder()
            .addTimers(
                timers(new Fragment.Family(fragment.families.get(0).transform(), family))
                    .setTimers(UnsafeByteOperations.unsafeWrap(timers)))
            .build());
  }

  void endInput() throws Exception {
    if (!inputEnded) {
      inputEnded = true;
      Elements.Builder last = buffered().addData(data().setIsLast(true));
      fragment.families.forEach(family -> last.addTimers(timers(family).setIsLast(true)));
      link.send(last.build());
    }
  }

  private Elements.Builder buffered() {
    Elements.Builder message = Elements.newBuilder();
    if (buffer.position() > 0) {
      sentBytes += buffer.position();
      message.addData(data().setData(UnsafeByteOperations.unsafeWrap(buffer.takeBytes())));
    }
    return message;
  }

  private Elements.Data.Builder data() {
    return Elements.Data.newBuilder().setInstructionId(id).setTransformId(Fragment.SOURCE);
  }

  private Elements.Timers.Builder timers(Fragment.Family family) {
    return Elements.Timers.newBuilder()
        .setInstructionId(id)
        .setTransformId(family.transform())
        .setTimerFamilyId(family.id());
  }

  /** The metrics so far, unless the bundle ends first. */
  void askProgress(Consumer<List<MonitoringInfo>> taker) {
    link.ask(
        InstructionRequest.newBuilder()
            .setProcessBundleProgress(
                ProcessBundleProgressRequest.newBuilder().setInstructionId(id)),
        answer -> {
          if (response == null) {
            taker.accept(answer.getProcessBundleProgress().getMonitoringInfosList());
          }
        });
  }

  /** Asks the harness to give back all that it has not done yet. */
  void askSplit(Consumer<ProcessBundleSplitResponse> taker) {
    if (response != null) {
      return;
    }
    open++;
    link.ask(
        InstructionRequest.newBuilder()
            .setProcessBundleSplit(
                ProcessBundleSplitRequest.newBuilder()
                    .setInstructionId(id)
                    .putDesiredSplits(
                        Fragment.SOURCE,
                        ProcessBundleSplitRequest.DesiredSplit.newBuilder()
                            .setFractionOfRemainder(0)
                            .setEstimatedInputElements(elements)
                            .build())),
        answer -> {
          open--;
          // After any other error a restriction may be cut, and its rest lost.
          taker.accept(
              (NO_SPLIT.matcher(answer.getError()).find() ? answer : checked(answer))
                  .getProcessBundleSplit());
        });
  }

  boolean isDone() {
    return response != null && open == 0;
  }

  ProcessBundleResponse response() {
    return requireNonNull(response);
  }

  private InstructionResponse checked(InstructionResponse answer) {
    if (!answer.getError().isEmpty()) {
      throw listener.fail(HarnessError.parse(answer.getError()));
    }
    return answer;
  }

  @Override
  public void take(Elements message) throws IOException {
    for (Elements.Data data : message.getDataList()) {
      checkState(data.getInstructionId().equals(id), "A harness has sent output of another bundle");
      Fragment.Sink sink = requireNonNull(fragment.sinks.get(data.getTransformId()));
      sink.coder().readAll(data.getData().toByteArray(), sink.taker());
      open -= data.getIsLast() ? 1 : 0;
    }
    for (Elements.Timers timers : message.getTimersList()) {
      listener.takeTimers(timers);
      open -= timers.getIsLast() ? 1 : 0;
    }
  }

  @Override
  public StateResponse.Builder answer(StateRequest request) throws IOException {
    return listener.answer(request);
  }
}
