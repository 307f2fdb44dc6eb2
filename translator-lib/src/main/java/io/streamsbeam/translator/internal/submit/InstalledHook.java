package io.streamsbeam.translator.internal.submit;

import io.streamsbeam.translator.context.JobHandle;

/** Holds the hook. Beam makes the runner, so nothing can be passed to it. */
final class InstalledHook implements SubmitHook {
  static volatile SubmitHook hook = new InstalledHook();

  private InstalledHook() {}

  /** Nothing but the end of the process stops a loop that waits for a bundle's metrics. */
  @Override
  @SuppressWarnings("SystemExitOutsideMain")
  public void pollsInVain(JobHandle job) {
    notice("The bundle is written, and no job runs. Ending the application, which keeps polling.");
    System.exit(0);
  }
}
