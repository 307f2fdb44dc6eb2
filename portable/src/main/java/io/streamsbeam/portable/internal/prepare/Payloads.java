package io.streamsbeam.portable.internal.prepare;

import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.FunctionSpec;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.model.pipeline.v1.RunnerApi.ParDoPayload;
import org.apache.beam.sdk.util.construction.PTransformTranslation;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.ByteString;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.InvalidProtocolBufferException;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.Parser;

/** Reads the messages that Beam's proto holds as bytes. */
public final class Payloads {
  private Payloads() {}

  public static <T> T parse(Parser<T> parser, ByteString bytes) {
    try {
      return parser.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw StreamsException.input("The pipeline is damaged: " + e.getMessage(), e);
    }
  }

  /** An empty payload for any other transform than a ParDo. */
  public static ParDoPayload parDo(PTransform transform) {
    return transform.getSpec().getUrn().equals(PTransformTranslation.PAR_DO_TRANSFORM_URN)
        ? parse(ParDoPayload.parser(), transform.getSpec().getPayload())
        : ParDoPayload.getDefaultInstance();
  }

  public static String mainTag(PTransform transform) {
    ParDoPayload payload = parDo(transform);
    return transform.getInputsMap().keySet().stream()
        .filter(tag -> !payload.containsSideInputs(tag))
        .findFirst()
        .orElseThrow();
  }

  public static String mainInput(PTransform transform) {
    return transform.getInputsOrThrow(mainTag(transform));
  }

  public static RunnerApi.Coder coder(String urn, String... components) {
    return RunnerApi.Coder.newBuilder()
        .setSpec(FunctionSpec.newBuilder().setUrn(urn))
        .addAllComponentCoderIds(List.of(components))
        .build();
  }
}
