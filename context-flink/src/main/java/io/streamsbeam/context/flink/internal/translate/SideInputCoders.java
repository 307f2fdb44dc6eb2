package io.streamsbeam.context.flink.internal.translate;

import io.streamsbeam.context.flink.internal.worker.PrivateFields;
import java.util.Collection;
import org.apache.beam.runners.flink.translation.wrappers.streaming.DoFnOperator;
import org.apache.beam.runners.flink.translation.wrappers.streaming.ExecutableStageDoFnOperator;
import org.apache.beam.sdk.coders.IterableCoder;
import org.apache.beam.sdk.util.construction.RunnerPCollectionView;
import org.apache.beam.sdk.values.PCollectionView;
import org.apache.beam.sdk.values.WindowedValues.WindowedValueCoder;
import org.apache.flink.streaming.api.graph.StreamGraph;
import org.apache.flink.streaming.api.graph.StreamNode;
import org.apache.flink.streaming.api.operators.SimpleOperatorFactory;

/**
 * Beam's portable runner gives each side input of a streaming job the coder of a windowed list,
 * where the state that holds it wants that of one element. Every checkpoint would fail.
 */
final class SideInputCoders {
  private SideInputCoders() {}

  static void repair(StreamGraph graph) {
    for (StreamNode node : graph.getStreamNodes()) {
      if (node.getOperatorFactory() instanceof SimpleOperatorFactory<?> factory
          && factory.getOperator() instanceof ExecutableStageDoFnOperator<?, ?> stage) {
        Collection<?> views =
            (Collection<?>) PrivateFields.get(DoFnOperator.class, "sideInputs", stage);
        views.forEach(view -> repair((PCollectionView<?>) view));
      }
    }
  }

  @SuppressWarnings("deprecation") // The method is deprecated for all but runners.
  private static void repair(PCollectionView<?> view) {
    if (view.getCoderInternal() instanceof WindowedValueCoder<?> windowed
        && windowed.getValueCoder() instanceof IterableCoder<?> list) {
      PrivateFields.set(RunnerPCollectionView.class, "coder", view, list.getElemCoder());
    }
  }
}
