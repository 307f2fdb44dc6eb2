package io.streamsbeam.portable.internal.steps;

import io.streamsbeam.engine.internal.side.SideInput;
import io.streamsbeam.plan.internal.Node;
import io.streamsbeam.plan.internal.Step;
import io.streamsbeam.portable.internal.prepare.Payloads;
import java.util.Map;
import org.apache.beam.model.pipeline.v1.RunnerApi.PTransform;
import org.apache.beam.model.pipeline.v1.RunnerApi.ParDoPayload;

/**
 * A node of a group.
 *
 * @param sideInputs by tag
 */
record Member(HarnessJob job, Node node, Step step, Map<String, SideInput> sideInputs) {
  PTransform transform() {
    return job.components.getTransformsOrThrow(step.id());
  }

  ParDoPayload payload() {
    return Payloads.parDo(transform());
  }

  /** The id of the step's main input. */
  String input() {
    return node.inputs().get(0).collection();
  }

  boolean makesPieces() {
    return node.role() == Node.Role.SPLIT_RESTRICTIONS;
  }

  boolean processesPieces() {
    return step.kind() == Step.Kind.SPLITTABLE_PAR_DO && !makesPieces();
  }

  boolean isBounded() {
    return job.graph.isBounded(input()) && step.outputs().stream().allMatch(job.graph::isBounded);
  }
}
