package io.streamsbeam.engine.internal.update;

import java.io.IOException;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.model.pipeline.v1.SchemaApi;
import org.apache.beam.sdk.util.construction.ModelCoders;

/** Lets an old job's schemas be read without its classes, which the new code may have changed. */
final class StoredSchemas {
  private StoredSchemas() {}

  /** Replaces each coder of a class with a schema by that of its rows, whose bytes are the same. */
  static RunnerApi.Pipeline asRows(RunnerApi.Pipeline old) throws IOException {
    RunnerApi.Pipeline.Builder rows = old.toBuilder();
    for (var coder : old.getComponents().getCodersMap().entrySet()) {
      RunnerApi.FunctionSpec spec = coder.getValue().getSpec();
      if (spec.getUrn().equals(ModelCoders.SCHEMA_CODER_URN)) {
        RunnerApi.Coder.Builder row = RunnerApi.Coder.newBuilder();
        row.getSpecBuilder()
            .setUrn(ModelCoders.ROW_CODER_URN)
            .setPayload(
                SchemaApi.SchemaCoderPayload.parseFrom(spec.getPayload())
                    .getSchema()
                    .toByteString());
        rows.getComponentsBuilder().putCoders(coder.getKey(), row.build());
      }
    }
    return rows.build();
  }
}
