package io.streamsbeam.portable.internal.fn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Context;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Contexts;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Metadata;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Server;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ServerCall;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ServerCallHandler;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.ServerInterceptor;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.Status;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.netty.NettyServerBuilder;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.ServerCallStreamObserver;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.apache.beam.vendor.guava.v32_1_2_jre.com.google.common.net.InetAddresses;

/** gRPC servers that only this machine can reach. */
public final class LoopbackServers {
  public static final InetAddress ADDRESS = InetAddresses.forString("127.0.0.1");

  /** The value of the header by which the present call was admitted. */
  static final Context.Key<String> CALLER = Context.key("caller");

  private LoopbackServers() {}

  public static NettyServerBuilder on(int port) {
    return NettyServerBuilder.forAddress(new InetSocketAddress(ADDRESS, port))
        .maxInboundMessageSize(Integer.MAX_VALUE)
        // Python's channels ping while they are idle.
        .permitKeepAliveTime(1, TimeUnit.MILLISECONDS)
        .permitKeepAliveWithoutCalls(true);
  }

  public static String addressOf(Server server) {
    return ADDRESS.getHostAddress() + ":" + server.getPort();
  }

  /** Takes no longer for a guess that is nearly right. */
  public static Predicate<String> matching(String secret) {
    return given -> MessageDigest.isEqual(secret.getBytes(UTF_8), given.getBytes(UTF_8));
  }

  /** Keeps out the machine's other users, who cannot know the header's value. */
  public static ServerInterceptor admitting(String header, Predicate<String> known) {
    Metadata.Key<String> key = Metadata.Key.of(header, Metadata.ASCII_STRING_MARSHALLER);
    return new ServerInterceptor() {
      @Override
      public <Q, A> ServerCall.Listener<Q> interceptCall(
          ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        String value = headers.get(key);
        if (value != null && known.test(value)) {
          return Contexts.interceptCall(
              Context.current().withValue(CALLER, value), call, headers, next);
        }
        call.close(
            Status.UNAUTHENTICATED.withDescription("This endpoint is private to one program."),
            new Metadata());
        return new ServerCall.Listener<>() {};
      }
    };
  }

  public static <T> void answer(StreamObserver<T> caller, T answer) {
    caller.onNext(answer);
    caller.onCompleted();
  }

  /** Takes the messages of a stream, and hears of its end, whatever the cause. */
  public static <T> StreamObserver<T> reading(Consumer<T> taker, Runnable onEnd) {
    return new StreamObserver<>() {
      @Override
      public void onNext(T message) {
        taker.accept(message);
      }

      @Override
      public void onError(Throwable cause) {
        onEnd.run();
      }

      @Override
      public void onCompleted() {
        onEnd.run();
      }
    };
  }

  /** The answers of a call, which are dropped without a fuss once the caller has gone. */
  public static <T> ServerCallStreamObserver<T> lenient(StreamObserver<T> answers) {
    ServerCallStreamObserver<T> stream = (ServerCallStreamObserver<T>) answers;
    stream.setOnCancelHandler(() -> {});
    return stream;
  }
}
