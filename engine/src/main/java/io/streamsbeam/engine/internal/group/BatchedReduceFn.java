package io.streamsbeam.engine.internal.group;

import java.util.List;
import java.util.function.Consumer;
import org.apache.beam.runners.core.MergingStateAccessor;
import org.apache.beam.runners.core.StateTag;
import org.apache.beam.runners.core.SystemReduceFn;
import org.apache.beam.sdk.state.GroupingState;
import org.apache.beam.sdk.transforms.windowing.BoundedWindow;

/** A window's buffer, to which Beam's machinery adds a list of values as if it were one element. */
public final class BatchedReduceFn
    extends SystemReduceFn<Object, Object, Object, Object, BoundedWindow> {
  static final String BUFFER = "buffer";

  private final StateTag<? extends GroupingState<Object, Object>> tag;
  private final transient Consumer<MergingStateAccessor<Object, BoundedWindow>> merger;
  private int lastAdded;
  private long added;

  BatchedReduceFn(
      StateTag<? extends GroupingState<Object, Object>> tag,
      Consumer<MergingStateAccessor<Object, BoundedWindow>> merger) {
    super(tag);
    this.tag = tag;
    this.merger = merger;
  }

  /** The length of the list that was added last. */
  int lastAdded() {
    return lastAdded;
  }

  /** How many values have been added in all. */
  long added() {
    return added;
  }

  @Override
  public void processValue(ProcessValueContext context) {
    List<?> values = (List<?>) context.value();
    values.forEach(context.state().access(tag)::add);
    lastAdded = values.size();
    added += lastAdded;
  }

  @Override
  public void onMerge(OnMergeContext context) {
    merger.accept(context.state());
  }
}
