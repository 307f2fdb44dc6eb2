package io.streamsbeam.engine.internal.group;

import java.util.List;
import org.apache.beam.runners.core.triggers.AfterPaneStateMachine;
import org.apache.beam.runners.core.triggers.TriggerStateMachine;

/** Stands above a trigger, and tells it of each value in a list that was added as one element. */
final class BatchedTrigger extends TriggerStateMachine {
  private final BatchedReduceFn buffer;

  /** Other triggers learn nothing from a second element at the same moment. */
  private final boolean counts;

  BatchedTrigger(TriggerStateMachine trigger, BatchedReduceFn buffer) {
    super(List.of(trigger));
    this.buffer = buffer;
    this.counts = countsElements(trigger);
  }

  @Override
  public void onElement(OnElementContext context) throws Exception {
    for (int left = counts ? buffer.lastAdded() : 1; left > 0; left--) {
      context.trigger().subTrigger(0).invokeOnElement(context);
    }
  }

  @Override
  public void onMerge(OnMergeContext context) throws Exception {
    context.trigger().subTrigger(0).invokeOnMerge(context);
    context.trigger().setFinished(context.trigger().isFinished(0));
  }

  @Override
  public boolean shouldFire(TriggerContext context) throws Exception {
    return context.trigger().subTrigger(0).invokeShouldFire(context);
  }

  @Override
  public void onFire(TriggerContext context) throws Exception {
    context.trigger().subTrigger(0).invokeOnFire(context);
    context.trigger().setFinished(context.trigger().isFinished(0));
  }

  // State is read as it is asked for, so there is nothing to fetch.

  @Override
  public void prefetchOnElement(PrefetchContext context) {}

  @Override
  public void prefetchOnMerge(MergingPrefetchContext context) {}

  @Override
  public void prefetchShouldFire(PrefetchContext context) {}

  private static boolean countsElements(TriggerStateMachine trigger) {
    List<TriggerStateMachine> parts = trigger.subTriggers();
    return trigger instanceof AfterPaneStateMachine
        || (parts != null && parts.stream().anyMatch(BatchedTrigger::countsElements));
  }
}
