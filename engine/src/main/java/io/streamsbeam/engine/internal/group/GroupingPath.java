package io.streamsbeam.engine.internal.group;

import io.streamsbeam.engine.internal.element.Flow;
import io.streamsbeam.engine.internal.run.Operator;
import io.streamsbeam.engine.internal.run.Site;
import io.streamsbeam.engine.internal.run.Tuning;
import org.apache.beam.model.pipeline.v1.RunnerApi;
import org.apache.beam.sdk.transforms.windowing.TimestampCombiner;

/** The ways to group. */
public enum GroupingPath {
  WINDOWS,
  SESSIONS,
  TRIGGERED;

  /** The fastest way that gives exactly the panes of the general one. */
  public static GroupingPath of(Flow input, Tuning tuning) {
    if (!tuning.fastPaths() || !firesOnce(input)) {
      return TRIGGERED;
    }
    if (!input.strategy().needsMerge()) {
      return WINDOWS;
    }
    return input.isInUnmergedSessions() ? SESSIONS : TRIGGERED;
  }

  public Operator newOperator(Site site, Flow input, Aggregation aggregation) {
    return switch (this) {
      case WINDOWS -> new WindowGrouping(site, input, aggregation);
      case SESSIONS -> new SessionGrouping(site, input, aggregation);
      case TRIGGERED -> new TriggeredGrouping(site, input, aggregation);
    };
  }

  /**
   * Whether a window has one pane, and need not hold the watermark for it. The watermark of bounded
   * data jumps from the start of time to the end.
   */
  private static boolean firesOnce(Flow input) {
    RunnerApi.Trigger trigger = input.trigger();
    boolean atEnd =
        trigger.hasDefault()
            || trigger.hasNever()
            || (trigger.hasAfterEndOfWindow()
                && isNever(trigger.getAfterEndOfWindow().getEarlyFirings())
                && isNever(trigger.getAfterEndOfWindow().getLateFirings()));
    return atEnd
        && (input.bounded()
            || (input.allowedLateness() == 0
                && input.strategy().getTimestampCombiner() == TimestampCombiner.END_OF_WINDOW));
  }

  private static boolean isNever(RunnerApi.Trigger trigger) {
    return trigger.hasNever()
        || trigger.getTriggerCase() == RunnerApi.Trigger.TriggerCase.TRIGGER_NOT_SET;
  }
}
