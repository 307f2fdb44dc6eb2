package io.streamsbeam.context.flink.internal.translate;

import io.streamsbeam.context.flink.internal.worker.PrivateFields;
import org.apache.beam.runners.flink.translation.wrappers.streaming.DoFnOperator;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;

/**
 * Beam holds stable input in a ring of buffers, one for each checkpoint that may be under way and
 * one more. After a restore or a failed checkpoint more than that are waiting: new elements then
 * join an old buffer, and are let out before any checkpoint holds them.
 */
final class StableInputBuffers {
  private static final int SPARE = 8;

  private StableInputBuffers() {}

  static void widen(StreamGraph graph) {
    for (StreamNode node : graph.getStreamNodes()) {
      if (node.getOperatorFactory() instanceof SimpleOperatorFactory<?> factory
          && factory.getOperator() instanceof DoFnOperator<?, ?, ?> step) {
        String field = "numConcurrentCheckpoints";
        int given = (Integer) PrivateFields.get(DoFnOperator.class, field, step);
        PrivateFields.set(DoFnOperator.class, field, step, given + SPARE);
      }
    }
  }
}
