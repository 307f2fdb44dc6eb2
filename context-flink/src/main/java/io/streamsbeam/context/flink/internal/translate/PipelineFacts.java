package io.streamsbeam.context.flink.internal.translate;

import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.RunnerApi.IsBounded;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.model.pipeline.v1.RunnerApi.ParDoPayload;
import org.apache.beam.vendor.grpc.v1p69p0.com.google.protobuf.InvalidProtocolBufferException;

/** What the choice of Flink's settings needs to know of a pipeline. */
record PipelineFacts(RunnerApi.Pipeline pipeline) {
  static final String READ = "beam:transform:read:v1";

  private static final String PAR_DO = "beam:transform:pardo:v1";
  private static final String BAG_STATE = "beam:user_state:bag:v1";

  boolean isUnbounded() {
    return pipeline.getComponents().getPcollectionsMap().keySet().stream()
        .anyMatch(this::isUnbounded);
  }

  /**
   * Whether a splittable DoFn may go on for ever after its input has ended.
   *
   * @param readsToo whether reads will run as such DoFns
   */
  boolean hasEndlessDoFn(boolean readsToo) {
    Stream<PTransform> splittable =
        transforms(PAR_DO).filter(step -> !parDo(step).getRestrictionCoderId().isEmpty());
    return Stream.concat(splittable, readsToo ? transforms(READ) : Stream.empty())
        .filter(step -> step.getInputsMap().values().stream().noneMatch(this::isUnbounded))
        .anyMatch(step -> step.getOutputsMap().values().stream().anyMatch(this::isUnbounded));
  }

  boolean needsStableInput() {
    return transforms(PAR_DO).anyMatch(step -> parDo(step).getRequiresStableInput());
  }

  /** The name of a step with state that is not built on a bag, as value and combining state are. */
  Optional<String> stepWithStateBeyondBags() {
    return transforms(PAR_DO)
        .filter(
            step ->
                parDo(step).getStateSpecsMap().values().stream()
                    .anyMatch(state -> !state.getProtocol().getUrn().equals(BAG_STATE)))
        .map(PTransform::getUniqueName)
        .findFirst();
  }

  private boolean isUnbounded(String collection) {
    return pipeline.getComponents().getPcollectionsOrThrow(collection).getIsBounded()
        == IsBounded.Enum.UNBOUNDED;
  }

  private Stream<PTransform> transforms(String urn) {
    return pipeline.getComponents().getTransformsMap().values().stream()
        .filter(transform -> transform.getSpec().getUrn().equals(urn));
  }

  private static ParDoPayload parDo(PTransform step) {
    try {
      return ParDoPayload.parseFrom(step.getSpec().getPayload());
    } catch (InvalidProtocolBufferException e) {
      throw new UncheckedIOException(e);
    }
  }
}
