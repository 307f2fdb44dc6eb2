package io.streamsbeam.cli.internal.application;

import io.streamsbeam.plan.internal.Plan;
import io.streamsbeam.translator.context.JobHandle;
import org.jspecify.annotations.Nullable;

/** What a running {@code main} has just done. */
public sealed interface MainEvent {
  /** It ran a pipeline, whose plan is all that was wanted. It is stopped there. */
  record Planned(Plan plan) implements MainEvent {}

  /** It ran a pipeline, which became this bundle. It is stopped there. */
  record Bundled(JobHandle bundle) implements MainEvent {}

  record Submitted(JobHandle job) implements MainEvent {}

  /** It waits for, or keeps polling, a detached job. */
  record Waiting() implements MainEvent {}

  /** It returned, threw, or called {@code System.exit}. */
  record Ended(@Nullable Throwable thrown) implements MainEvent {}
}
