package io.streamsbeam.portable.internal.fn;

import static java.util.Objects.requireNonNull;

import io.streamsbeam.engine.internal.run.Action;
import io.streamsbeam.engine.internal.run.Ticker;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.Elements;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.InstructionResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateRequest;
import org.apache.beam.model.fnexecution.v1.BeamFnApi.StateResponse;
import org.apache.beam.model.fnexecution.v1.BeamFnDataGrpc;
import org.apache.beam.model.fnexecution.v1.BeamFnStateGrpc;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.ServerCallStreamObserver;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/**
 * The data and state streams between one operator and its harness. An SDK opens one stream for each
 * address, so every link has a port of its own: on a shared stream, an operator that waits for room
 * downstream would hold up the very operators that must make it.
 *
 * <p>What arrives waits in an inbox, and is handled on the thread that calls {@link #serve}.
 */
public final class Link {
  /** Handles what the harness sends for a bundle. */
  public interface Receiver {
    void take(Elements elements) throws Exception;

    StateResponse.Builder answer(StateRequest request) throws Exception;
  }

  private final SdkWorker worker;
  private final @Nullable String step;
  private final Ticker ticker;
  private final Runnable onArrival;
  private final String address;
  private final BlockingQueue<Action> inbox = new LinkedBlockingQueue<>();

  // These two are set when the harness connects.
  private volatile @Nullable ServerCallStreamObserver<Elements> data;
  private volatile @Nullable StreamObserver<StateResponse> state;
  private volatile boolean closed;
  private @Nullable Receiver receiver;

  /**
   * Starts to listen.
   *
   * @param onArrival wakes the thread that serves
   */
  public Link(SdkWorker worker, @Nullable String step, Ticker ticker, Runnable onArrival)
      throws IOException {
    this.worker = worker;
    this.step = step;
    this.ticker = ticker;
    this.onArrival = onArrival;
    Server server =
        LoopbackServers.on(0)
            .directExecutor()
            .intercept(
                LoopbackServers.admitting(
                    FnServices.WORKER_HEADER, LoopbackServers.matching(worker.id())))
            .addService(new DataService())
            .addService(new StateService())
            .build()
            .start();
    worker.keep(server);
    address = LoopbackServers.addressOf(server);
  }

  public SdkWorker worker() {
    return worker;
  }

  public String address() {
    return address;
  }

  public void receiveWith(Receiver next) {
    receiver = next;
  }

  /** Sends a request, and returns its id. The answer goes through the inbox. */
  public String ask(InstructionRequest.Builder request, Consumer<InstructionResponse> taker) {
    return worker.ask(request, step, response -> arrive(() -> taker.accept(response)));
  }

  /** Serves the harness until it has room for more. */
  public void send(Elements elements) throws Exception {
    ServerCallStreamObserver<Elements> stream = data;
    for (; stream == null || !stream.isReady(); stream = data) {
      serve(10);
    }
    stream.onNext(elements);
  }

  /**
   * Handles what has arrived, after waiting this long for anything. Tells whether there was any.
   */
  public boolean serve(long millis) throws Exception {
    ticker.checkRunning();
    Action first;
    try {
      first = millis == 0 ? inbox.poll() : inbox.poll(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      // A job that stops says so on its ticker.
      return false;
    }
    if (first == null) {
      return false;
    }
    first.run();
    for (int left = inbox.size(); left > 0; left--) {
      inbox.remove().run();
    }
    return true;
  }

  public void close() {
    closed = true;
    inbox.clear();
    Stream.of(data, state).filter(Objects::nonNull).forEach(StreamObserver::onCompleted);
  }

  private void arrive(Action handling) {
    if (!closed) {
      inbox.add(handling);
      onArrival.run();
    }
  }

  private final class DataService extends BeamFnDataGrpc.BeamFnDataImplBase {
    @Override
    public StreamObserver<Elements> data(StreamObserver<Elements> answers) {
      ServerCallStreamObserver<Elements> stream = LoopbackServers.lenient(answers);
      stream.setOnReadyHandler(() -> inbox.add(() -> {}));
      // One message at a time, so that a slow step downstream slows the harness.
      stream.disableAutoRequest();
      stream.request(1);
      data = stream;
      return LoopbackServers.reading(
          elements ->
              arrive(
                  () -> {
                    requireNonNull(receiver).take(elements);
                    stream.request(1);
                  }),
          () -> {});
    }
  }

  private final class StateService extends BeamFnStateGrpc.BeamFnStateImplBase {
    @Override
    public StreamObserver<StateRequest> state(StreamObserver<StateResponse> answers) {
      state = LoopbackServers.lenient(answers);
      return LoopbackServers.reading(
          request ->
              arrive(
                  () ->
                      answers.onNext(
                          requireNonNull(receiver).answer(request).setId(request.getId()).build())),
          () -> {});
    }
  }
}
