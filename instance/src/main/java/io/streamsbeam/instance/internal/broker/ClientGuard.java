package io.streamsbeam.instance.internal.broker;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.moquette.BrokerConstants;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler.Sharable;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectVariableHeader;
import io.netty.handler.codec.mqtt.MqttFixedHeader;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps other programs from taking the instance down. Moquette queues without limit for a client
 * that is slow or away, and one of its threads dies on a message that is marked as a repeat. Jobs
 * do none of this: they confirm at once, and pace each other.
 */
@Sharable
final class ClientGuard extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(ClientGuard.class);
  private static final long CHECK_MILLIS = 250;

  /** Queued messages are held in direct memory, whose default limit is that of the heap. */
  private static final long MAX_QUEUED_BYTES =
      Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 2);

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    context.pipeline().replace(context.name(), "clientGuard", new OneClient());
  }

  private static final class OneClient extends ChannelDuplexHandler {
    private int unconfirmed;
    private boolean wasBehind;
    private @Nullable Future<?> checks;

    @Override
    public void channelActive(ChannelHandlerContext context) {
      checks =
          context
              .executor()
              .scheduleWithFixedDelay(
                  () -> check(context), CHECK_MILLIS, CHECK_MILLIS, MILLISECONDS);
      context.fireChannelActive();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      if (checks != null) {
        checks.cancel(false);
      }
      context.fireChannelInactive();
    }

    private void check(ChannelHandlerContext context) {
      boolean behind =
          unconfirmed >= BrokerConstants.INFLIGHT_WINDOW_SIZE || !context.channel().isWritable();
      if (behind
          && wasBehind
          && PooledByteBufAllocator.DEFAULT.pinnedDirectMemory() > MAX_QUEUED_BYTES) {
        LOG.warn(
            "The broker disconnects the slow client at {}: over {} MiB of messages are waiting",
            context.channel().remoteAddress(),
            MAX_QUEUED_BYTES >> 20);
        var unused = context.close();
      }
      wasBehind = behind;
    }

    @Override
    public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
      if (message instanceof MqttPublishMessage publish
          && publish.fixedHeader().qosLevel() != MqttQoS.AT_MOST_ONCE
          && !publish.fixedHeader().isDup()) {
        unconfirmed++;
      }
      var unused = context.write(message, promise);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
      Object passed = read;
      if (read instanceof MqttMessage message && message.decoderResult().isSuccess()) {
        MqttMessageType type = message.fixedHeader().messageType();
        if (type == MqttMessageType.PUBACK || type == MqttMessageType.PUBCOMP) {
          unconfirmed = Math.max(0, unconfirmed - 1);
        } else if (message instanceof MqttConnectMessage connect) {
          passed = withCleanSession(connect);
        } else if (message instanceof MqttPublishMessage publish) {
          passed = asFirstAttempt(publish);
        }
      }
      context.fireChannelRead(passed);
    }

    /** Moquette would log the message, which can be a dump of a client's password. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
      Throwable cause = failure.getCause() == null ? failure : failure.getCause();
      LOG.info(
          "The broker drops the client at {}: {}",
          context.channel().remoteAddress(),
          cause.getClass().getSimpleName());
      var unused = context.close();
    }
  }

  private static MqttMessage withCleanSession(MqttConnectMessage connect) {
    MqttConnectVariableHeader given = connect.variableHeader();
    return new MqttConnectMessage(
        connect.fixedHeader(),
        new MqttConnectVariableHeader(
            given.name(),
            given.version(),
            given.hasUserName(),
            given.hasPassword(),
            given.isWillRetain(),
            given.willQos(),
            given.isWillFlag(),
            /* isCleanSession= */ true,
            given.keepAliveTimeSeconds()),
        connect.payload());
  }

  private static MqttMessage asFirstAttempt(MqttPublishMessage publish) {
    MqttFixedHeader given = publish.fixedHeader();
    return new MqttPublishMessage(
        new MqttFixedHeader(
            given.messageType(),
            /* isDup= */ false,
            given.qosLevel(),
            given.isRetain(),
            given.remainingLength()),
        publish.variableHeader(),
        publish.payload());
  }
}
