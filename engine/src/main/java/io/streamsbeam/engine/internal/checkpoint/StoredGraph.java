package io.streamsbeam.engine.internal.checkpoint;

import com.google.gson.JsonParser;
import io.streamsbeam.engine.internal.codec.Decoder;
import io.streamsbeam.engine.internal.codec.Encoder;
import io.streamsbeam.plan.internal.JobGraph;
import io.streamsbeam.plan.internal.PlanJson;
import java.io.IOException;
import org.apache.beam.model.pipeline.v1.RunnerApi;

/**
 * A job's graph beside its checkpoints, which tells what their bytes mean: the pipeline proto and
 * the plan, as two blocks.
 */
public final class StoredGraph {
  private StoredGraph() {}

  public static SharedFile of(JobGraph graph) {
    return SharedFile.of(out -> write(graph, out));
  }

  public static void write(JobGraph graph, Encoder out) throws IOException {
    out.writeBlock(graph.pipeline().toByteArray());
    out.writeString(PlanJson.toJson(graph.plan()).toString());
  }

  public static JobGraph read(Decoder in) throws IOException {
    return new JobGraph(
        RunnerApi.Pipeline.parseFrom(in.readBlock()),
        PlanJson.plan(JsonParser.parseString(in.readString())));
  }
}
