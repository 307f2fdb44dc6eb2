package io.streamsbeam.engine.internal.run;

/** Unwinds a channel's stack, through user code if need be, because its job is stopping. */
public final class JobStopped extends RuntimeException {
  JobStopped() {
    super("The job is stopping", null, false, false);
  }
}
