package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.side.SideInput;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.util.DoFnWithExecutionInformation;
import org.apache.beam.sdk.util.construction.ParDoTranslation;

/**
 * A ParDo of the graph.
 *
 * @param outputs by the id of their tag
 * @param sideInputs by the id of their tag
 */
public record ParDoSpec(
    RunnerApi.ParDoPayload payload,
    Flow input,
    Map<String, Flow> outputs,
    Map<String, SideInput> sideInputs) {

  /** A new copy of the DoFn, with what Beam stores beside it. */
  DoFnWithExecutionInformation newFn() {
    return ParDoTranslation.doFnWithExecutionInformationFromProto(payload.getDoFn());
  }
}
